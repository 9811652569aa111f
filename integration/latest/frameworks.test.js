const testFrameworks = require('../requests/versions');
const { NEEDS_NODE_22 } = require('./program');

testFrameworks(
  (name) => import(name),
  ['hono', 'nest on express', 'nest on fastify'],
  NEEDS_NODE_22,
);
