// Loads several copies of the package, and runs each scenario for some pairs of them. Its argument
// is `{ folders, pairs }` in JSON: each copy's `[name, folder]` in the order of loading, and pairs
// of those names. It prints one row of JSON for each pair.
const { once } = require('node:events');
const { createServer, get } = require('node:http');
const { createRequire } = require('node:module');
const { join } = require('node:path');
const { Writable } = require('node:stream');
const { setImmediate: nextTurn } = require('node:timers/promises');
const express = require('express');
const winston = require('winston');

/** What the present scenario wrote, through any copy, and the faults that it caused. */
let lines = [];
let faults = [];

function load(folder) {
  const requireInside = createRequire(join(folder, 'package.json'));
  if (requireInside('winston') !== winston) throw new Error(`${folder} has another winston.`);
  const entries = ['winston-scope', 'winston-scope/http', 'winston-scope/testing'];
  const copy = Object.assign({}, ...entries.map((entry) => requireInside(entry)));
  copy.expressContext = requireInside('winston-scope/express').requestContext;
  copy.configure({
    onFault: (fault) => faults.push(fault.message),
    output: new Writable({
      write(chunk, _encoding, done) {
        lines.push(JSON.parse(chunk));
        done();
      },
    }),
  });
  return copy;
}

function recorder(records) {
  return new winston.Transport({
    log(info, done) {
      records.push(JSON.parse(info[Symbol.for('message')]));
      done();
    },
  });
}

function logOnBoth(a, b, when) {
  a.log.info(`a ${when}`);
  b.log.info(`b ${when}`);
}

/** Sends one request to a handler behind a copy's adapter, and returns the ID in the answer. */
async function serve(copy, handler) {
  const summaries = new EventTarget();
  const summed = once(summaries, 'summary');
  const onSummary = () => summaries.dispatchEvent(new Event('summary'));
  const server = createServer(copy.requestContext(handler, { onSummary }));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const url = `http://127.0.0.1:${server.address().port}/orders`;
    const request = get(url, { agent: false, headers: { 'x-request-id': 'order-1042' } });
    const [response] = await once(request, 'response');
    await response.toArray();
    await summed;
    return { status: response.statusCode, id: response.headers['x-request-id'] };
  } finally {
    server.close();
  }
}

/** Each is given two copies. What it returns is compared, like the lines that it writes. */
const SCENARIOS = {
  'no context': (a, b) => logOnBoth(a, b, 'outside'),

  async 'context.run'(a, b) {
    await a.context.run({ tenant: 'acme' }, async () => {
      logOnBoth(a, b, 'at once');
      await nextTurn();
      logOnBoth(a, b, 'later');
    });
    logOnBoth(a, b, 'outside');
  },

  'context.current': (a, b) =>
    a.context.run({ tenant: 'acme' }, () => ({ ...b.context.current().fields })),

  'contexts that overlap': (a, b) =>
    Promise.all(
      [a, b, a].map((copy, order) =>
        copy.context.run({ order }, async () => {
          await nextTurn();
          logOnBoth(a, b, `for order ${order}`);
        }),
      ),
    ),

  'nested contexts': (a, b) =>
    a.context.run({ tenant: 'acme', step: 1 }, () => {
      b.context.run({ order: 7, step: 2 }, () => {
        logOnBoth(a, b, 'in the second');
        a.context.run({ row: 17, step: 3 }, () => logOnBoth(a, b, 'in the third'));
      });
      logOnBoth(a, b, 'back in the first');
    }),

  bind: (a, b) =>
    a.context.run({ tenant: 'acme', draft: true }, (ctx) => {
      logOnBoth(a, b, 'before');
      a.bind({ order: 7 });
      logOnBoth(a, b, 'after a binds');
      b.bind({ order: 8, user: 'ada', draft: undefined });
      logOnBoth(a, b, 'after b binds');
      b.bind(ctx, { row: 17 });
      logOnBoth(a, b, "after b binds to a's context");
    }),

  'a secret in a context': (a, b) =>
    a.context.run({ user: { name: 'ada', password: 'hunter2' } }, () => logOnBoth(a, b, 'masks')),

  'a span in a job': (a, b) =>
    a.job('import', { fields: { tenant: 'acme' } }, () => {
      b.span('save', () => logOnBoth(a, b, 'in the span'));
      b.bind({ rows: 3 });
      logOnBoth(a, b, 'in the job');
    }),

  'a job in a context': (a, b) =>
    a.context.run({ tenant: 'acme' }, () => {
      b.job('import', { fields: { file: 'orders.csv' } }, () => logOnBoth(a, b, 'in the job'));
      logOnBoth(a, b, 'after the job');
    }),

  'a request': (a, b) =>
    serve(a, async (_req, res) => {
      b.bind({ user: 'ada' });
      await nextTurn();
      logOnBoth(a, b, 'in the request');
      b.context.run({ order: 7 }, () => logOnBoth(a, b, 'in a child'));
      b.span('save', () => logOnBoth(a, b, 'in a span'));
      res.end('ok');
    }),

  "a job's signal": (a, b) =>
    a.job('import', (ctx) => ({
      isCurrent: b.context.current().signal === ctx.signal,
      isInChild: b.context.run({ row: 17 }, ({ signal }) => signal === ctx.signal),
    })),

  "a context around Express's next"(a, b) {
    const app = express().use(
      a.expressContext(),
      (_req, _res, next) => a.context.run({ tenant: 'acme' }, () => next()),
      (_req, _res, next) => b.context.run({ order: 7 }, () => next()),
      (_req, res) => {
        logOnBoth(a, b, 'in the handler');
        res.end();
      },
    );
    return serve(a, app);
  },

  'context.wrap'(a, b) {
    const callbacks = a.context.run({ tenant: 'acme' }, () => [
      a.context.wrap(() => logOnBoth(a, b, 'wrapped by a')),
      b.context.wrap(() => logOnBoth(a, b, 'wrapped by b')),
    ]);
    for (const callback of callbacks) {
      callback();
      for (const copy of [a, b]) copy.context.run({ stranger: true }, () => callback());
    }
  },

  async 'contextFormat on a plain winston logger'(a, b) {
    const records = [];
    const logger = winston.createLogger({
      format: winston.format.combine(b.contextFormat(), winston.format.json()),
      transports: [recorder(records)],
    });
    a.context.run({ tenant: 'acme' }, () => {
      logger.info('from winston');
      logOnBoth(a, b, 'beside winston');
    });
    await once(logger.end(), 'finish');
    return records;
  },

  async 'a transport on each'(a, b) {
    const records = { a: [], b: [] };
    const transports = { a: recorder(records.a), b: recorder(records.b) };
    a.log.add(transports.a);
    b.log.add(transports.b);
    a.context.run({ tenant: 'acme' }, () => logOnBoth(a, b, 'to a transport'));
    await Promise.all([a.log.flush(), b.log.flush()]);
    a.log.remove(transports.a);
    b.log.remove(transports.b);
    // Copies that share `log` share its transports too.
    return ['a', 'b'].map((name) => records[name].filter(({ message }) => message[0] === name));
  },

  async captureLogs(a, b) {
    const captured = await a.captureLogs(() =>
      b.context.run({ tenant: 'acme' }, () => logOnBoth(a, b, 'in a capture')),
    );
    // The other copy's line may be captured or written, but not both.
    lines.push(...captured.filter(({ message }) => message[0] === 'b'));
    return captured.filter(({ message }) => message[0] === 'a');
  },

  "the other's logger as the option `logger`": (a, b) =>
    a.job('import', { logger: b.log.child({ worker: 2 }), fields: { tenant: 'acme' } }, () =>
      a.log.info('a in the job', { row: 17 }),
    ),
};

/** Drops times, and numbers the minted IDs so that equal ones stay equal. */
function withoutWhatVaries(result) {
  const minted = new Map();
  function visit(value, name) {
    if (name === 'timestamp' || name === 'duration_ms') return typeof value;
    if (name.endsWith('_id') && value !== 'order-1042') {
      if (!minted.has(value)) minted.set(value, `minted ${minted.size + 1}`);
      return minted.get(value);
    }
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => visit(item, name));
    // In the order of their names, as the order of a line's fields is not compared.
    const names = Object.keys(value).sort();
    return Object.fromEntries(names.map((each) => [each, visit(value[each], each)]));
  }
  return visit(result, '');
}

async function run(scenario, a, b) {
  lines = [];
  faults = [];
  try {
    const returned = await scenario(a, b);
    await Promise.all([a.log.flush(), b.log.flush()]);
    return withoutWhatVaries({ returned, lines, faults });
  } catch (error) {
    return { thrown: error.stack };
  }
}

/** Gives each copy a `service`, and returns the `service` that each then writes. */
function servicesOf(a, b) {
  lines = [];
  a.configure({ service: 'a' });
  b.configure({ service: 'b' });
  logOnBoth(a, b, 'configured');
  for (const copy of [a, b]) copy.configure({ service: undefined });
  return lines.map((line) => line.service);
}

async function main({ folders, pairs }) {
  const copies = new Map(folders.map(([name, folder]) => [name, load(folder)]));
  for (const pair of pairs) {
    const [a, b] = pair.map((name) => copies.get(name));
    const results = {};
    for (const [name, scenario] of Object.entries(SCENARIOS))
      results[name] = await run(scenario, a, b);
    console.log(JSON.stringify({ results, services: servicesOf(a, b) }));
  }
}

main(JSON.parse(process.argv[2]));
