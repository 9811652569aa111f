const testFrameworks = require('../requests/versions');

testFrameworks((name) => import(name), ['hono', 'nest on express', 'nest on fastify']);
