// Prints the milliseconds that an import or a start takes, or the heap that one open request holds.
const { contender, measure, ...options } = JSON.parse(process.argv[2]);
const load = require('../checkout')(options.checkout);
const OPEN = 50_000;

function importTime() {
  const start = performance.now();
  load(contender === 'scope' ? 'winston-scope' : contender);
  return performance.now() - start;
}

function startTime() {
  const { context, line } = require('../workloads').usual();
  const start = performance.now();
  const logger = require(`../contenders/${contender}`)(options);
  logger.request(context(0), () => line(logger, 0));
  return performance.now() - start;
}

function heapPerRequest() {
  const logger = require(`../contenders/${contender}`)(options);
  const { context, line } = require('../workloads').usual();
  const heap = () => (global.gc(), process.memoryUsage().heapUsed);
  const before = heap();
  for (let n = 0; n < OPEN; n++) {
    logger.request(context(n), () => (line(logger, n), setTimeout(() => {}, 1e6).unref()));
  }
  return new Promise((resolve) => setImmediate(() => resolve((heap() - before) / OPEN)));
}

const MEASURES = { import: [importTime], start: [startTime, 1], heap: [heapPerRequest, OPEN] };
const [take, lines] = MEASURES[measure];
Promise.resolve(take()).then((value) => console.log(JSON.stringify({ value, lines })));
