const assert = require('node:assert/strict');
const { once } = require('node:events');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { it } = require('node:test');
const { ApolloServer } = require('@apollo/server');
const { expressMiddleware } = require('@as-integrations/express5');
const express = require('express');
const { bind, summary } = require('winston-scope');
const { requestContext } = require('winston-scope/express');
const { IDS, watchLog } = require('./overlap');

const DOCS = readFileSync(join(__dirname, '../../docs/recipes.md'), 'utf8');
const [, RECIPE] = /## Apollo Server[^]*?```js\n([^]*?)```/.exec(DOCS);

it("the docs' recipe names each operation, and fails one whose resolver throws", async (t) => {
  const { closing } = watchLog();
  const typeDefs = 'type Query { order(id: String!): String }';
  const resolvers = {
    Query: {
      order: async (_root, { id }) =>
        id === 'f' ? Promise.reject(new Error('no such order')) : id,
    },
  };
  const names = { ApolloServer, bind, summary, typeDefs, resolvers };
  const apollo = new Function(...Object.keys(names), `${RECIPE}; return server;`)(
    ...Object.values(names),
  );
  await apollo.start();
  const server = express()
    .use(requestContext(), express.json(), expressMiddleware(apollo))
    .listen(0, '127.0.0.1');
  t.after(() => (server.close().closeAllConnections(), apollo.stop()));
  await once(server, 'listening');

  const ask = (id) =>
    fetch(`http://127.0.0.1:${server.address().port}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-request-id': id },
      body: JSON.stringify({ query: `query order_${id} { order(id: "${id}") }` }),
    });
  await Promise.all(IDS.map(ask));
  assert.deepEqual(
    (await closing(6))
      .map((line) => [
        line.request_id,
        line.operation,
        line.status_code,
        line.outcome,
        line.error?.message,
      ])
      .sort(),
    IDS.map((id) => [
      id,
      `order_${id}`,
      200,
      ...(id === 'f' ? ['error', 'no such order'] : ['ok', undefined]),
    ]),
  );
});
