const testFrameworks = require('../requests/versions');

const NAMES = ['express', 'fastify', 'koa', 'hono', 'nest on express', 'nest on fastify'];

testFrameworks((name) => import(name), NAMES);
