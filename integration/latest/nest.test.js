const testNestBothWays = require('../requests/nest-http');

testNestBothWays((name) => import(name));
