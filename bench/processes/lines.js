// One contender at one workload. It answers each message with a round's nanoseconds per line.
const { setImmediate: tick } = require('node:timers/promises');
const workloads = require('../workloads');

const LINES_PER_REQUEST = 10;
const REQUESTS_PER_TURN = 20;

const {
  contender,
  workload,
  size,
  requests,
  depth = 0,
  open = 0,
  linesPerWrite,
  ...options
} = JSON.parse(process.argv[2]);
const transport = linesPerWrite && require('../file-transport')(options.file, linesPerWrite);
const logger = require(`../contenders/${contender}`)({ ...options, transport });
const { context, line, input = (n) => n } = workloads[workload](size);
let inputs = [];
let made = 0;
let taken = 0;

function handle() {
  for (let n = 0; n < LINES_PER_REQUEST; n++) line(logger, inputs[taken++]);
}

async function serve() {
  inputs = Array.from({ length: requests * LINES_PER_REQUEST }, () => input(made++));
  taken = 0;
  // What was made for this round is not left for a logger to collect.
  global.gc({ type: 'minor' });
  global.gc({ type: 'minor' });
  const start = process.hrtime.bigint();
  for (let n = 0; n < requests; n++) {
    logger.request(context(n), handle);
    if (n % REQUESTS_PER_TURN === 0) await tick();
  }
  await logger.flush();
  return Number(process.hrtime.bigint() - start) / (requests * LINES_PER_REQUEST);
}

const nested = (levels) =>
  levels === 0 ? serve() : logger.request({ path: '/' }, () => nested(levels - 1));

async function main() {
  await logger.ready;
  for (let n = 0; n < open; n++)
    logger.request(context(n), () => setTimeout(() => {}, 1e6).unref());
  process.on('message', async () =>
    process.send({ value: await nested(depth), lines: requests * LINES_PER_REQUEST }),
  );
  process.send('ready');
}

main();
