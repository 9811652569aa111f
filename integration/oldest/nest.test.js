const testNestBothWays = require('../requests/nest-http');

testNestBothWays(require);
