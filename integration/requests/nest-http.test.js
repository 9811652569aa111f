const testNestBothWays = require('./nest-http');

testNestBothWays(require);
