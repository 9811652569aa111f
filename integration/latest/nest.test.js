const testNestBothWays = require('../requests/nest-http');
const { NEEDS_NODE_22 } = require('./program');

testNestBothWays((name) => import(name), NEEDS_NODE_22);
