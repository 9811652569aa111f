const { describe, it } = require('node:test');
const { compareWithWinston } = require('../../spec/winston/compare');

compareWithWinston(require, __filename, { describe, it });
