// The last Hono 4. The main tests have Hono 5.
const testFrameworks = require('./versions');

testFrameworks((name) => import(name), ['hono']);
