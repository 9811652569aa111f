const { createRequire } = require('node:module');
const { join } = require('node:path');

/** A `require` to which `winston-scope` is that checkout's build. The default is this one's. */
module.exports = (checkout = join(__dirname, '..')) =>
  createRequire(join(checkout, 'package.json'));
