const measures = require('./measures');
const savedLog = require('./saved-log');

const scope = { contender: 'scope' };
const pino = { contender: 'pino' };
const winston = { contender: 'winston' };

// A `target` is the least that a contender's figure, divided by the first one's, should be.
// `shared` goes to every contender. With `differs`, they are not meant to write the same lines.
const lines = (title, shared, contenders, more) => ({
  title,
  unit: 'ns per line',
  starts: 3,
  rounds: 15,
  measure: measures.lines,
  shared: { workload: 'usual', requests: 1500, ...shared },
  contenders,
  ...more,
});

// pino masks only the paths that it is given. This is one path, the least that it could be.
const besideRedaction = (title, shared, target) =>
  lines(title, shared, {
    'winston-scope': scope,
    'pino with redact': { ...pino, redact: ['order.customer.password'], target },
  });

const scaling = (title, name, sizes, shared) =>
  lines(
    title,
    { ...scope, batch: true, ...shared },
    Object.fromEntries(sizes.map((size) => [`at ${size}`, { [name]: size }])),
    { differs: true },
  );

const throughTransport = (title, linesPerWrite) =>
  lines(title, { linesPerWrite }, { 'winston-scope': scope, winston });

const server = (framework, requests, peers, target) => ({
  title: `A server on ${framework} under load, 3 lines and a summary per request`,
  unit: 'µs of CPU time per request',
  starts: 5,
  rounds: 15,
  measure: measures.server,
  shared: { framework, requests },
  contenders: {
    'winston-scope': scope,
    ...Object.fromEntries(Object.entries(peers).map(([name, peer]) => [name, { ...peer, target }])),
    'hand-written': { contender: 'handWritten' },
    'fs.writeSync': { contender: 'floor' },
    'no logging': { contender: 'none' },
  },
});

// pino-http needs a second child logger to write our fields at the top of the line. With one
// child it writes them under `req`.
const PINO_HTTP = { 'pino-http': pino, 'pino-http, one child': { ...pino, hasOneChild: true } };

const footprint = (title, unit, measure, target) => ({
  title,
  unit,
  warmUps: 1,
  rounds: 61,
  measure: measures.footprint,
  shared: { measure },
  contenders: { 'winston-scope': scope, pino, winston: { ...winston, target } },
});

module.exports = (folder) => {
  const log = (megabytes) => () => savedLog(folder, megabytes);
  const pretty = { ...scope, args: ['pretty'], isPiped: true };
  const trace = { ...scope, args: ['trace', 'wanted'] };
  const pinoPretty = {
    program: require.resolve('pino-pretty/bin.js'),
    args: ['-S', '-m', 'message', '-a', 'timestamp'],
    isPiped: true,
  };
  return {
    through: lines(
      '10 lines per request, 5 context and 3 call fields, written through',
      {},
      {
        'winston-scope': scope,
        pino: { ...pino, target: 1.1 },
        winston: { ...winston, target: 1.7 },
        'fs.writeSync': { contender: 'floor' },
      },
    ),
    batch: lines(
      'The same, in batches',
      { batch: true },
      {
        'winston-scope': scope,
        'pino, sync buffer': { ...pino, target: 1.5 },
        'pino, async buffer': { ...pino, sync: false, target: 1.5 },
        LogTape: { contender: 'logtape' },
      },
    ),
    nested: besideRedaction('A nested object', { workload: 'nested' }, 0.85),
    error: besideRedaction('An error with a cause', { workload: 'error', requests: 300 }, 0.75),
    'new-stack': besideRedaction('The same, with stacks that were never seen before', {
      workload: 'newStack',
      requests: 300,
    }),
    wide: besideRedaction('30 context fields', { workload: 'contextFields', size: 30 }),
    transport: throughTransport("Through a user's transport that writes 100 lines at a time", 100),
    'transport-through': throughTransport("Through a user's transport that writes each line", 1),
    below: {
      title: 'A call below the level',
      unit: 'ns per call',
      warmUps: 0,
      rounds: 15,
      measure: measures.belowLevel,
      contenders: { 'winston-scope': scope, pino },
    },
    http: server('node:http', 3000, PINO_HTTP, 1.25),
    express: server('express', 1500, PINO_HTTP, 1.1),
    fastify: server('fastify', 3000, { 'its own pino': pino }, 0.9),
    import: footprint('Import time', 'ms', 'import', 1 / 1.45),
    start: footprint('The time to import, set up and write one line', 'ms', 'start'),
    open: footprint('Heap per open request, with its timer', 'bytes', 'heap'),
    'call-fields': scaling('By call fields', 'size', [3, 30, 300], {
      workload: 'callFields',
      requests: 200,
    }),
    'context-fields': scaling('By context fields', 'size', [5, 50, 500], {
      workload: 'contextFields',
      requests: 200,
    }),
    depth: scaling('By nested contexts', 'depth', [1, 10, 100]),
    concurrency: scaling('By open requests', 'open', [100, 1000, 10_000]),
    heap: {
      title: "An Express server's heap, after a full collection",
      unit: 'MiB',
      warmUps: 0,
      rounds: 1,
      differs: true,
      measure: measures.server,
      shared: { ...scope, framework: 'express', showsHeap: true },
      contenders: {
        '20,000 requests': { requests: 20_000 },
        '1,000,000 requests': { requests: 1_000_000 },
      },
    },
    command: {
      title: 'Reading a saved log',
      unit: 'ms per MB',
      warmUps: 0,
      rounds: 1,
      measure: measures.command,
      contenders: {
        'pretty, 100 MB': { ...pretty, log: log(100) },
        'pretty, 1 GB': { ...pretty, log: log(1000) },
        'pino-pretty, 100 MB': { ...pinoPretty, log: log(100) },
        'trace, 100 MB': { ...trace, log: log(100) },
        'trace, 1 GB': { ...trace, log: log(1000) },
        'stats, 100 MB': { ...scope, args: ['stats'], log: log(100) },
        'stats, 1 GB': { ...scope, args: ['stats'], log: log(1000) },
      },
    },
  };
};
