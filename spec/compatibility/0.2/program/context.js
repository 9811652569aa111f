const { configure, context, job, log, summary } = require('winston-scope');
const { inject } = require('winston-scope/propagation');
const { HIDDEN, PARENT, TRACE, show, topic } = require('../../stage');

function wrapCallbacks() {
  const queue = {
    tasks: [],
    add(task) {
      return this.tasks.push(task);
    },
  };
  show('wrapCallbacks', context.wrapCallbacks(queue, 'add') === queue);
  context.run({ tenant: 'acme' }, () => {
    queue.add(() => log.info('a task'));
    queue.add({ next: () => log.info('an observer') });
  });
  context.run({ stranger: HIDDEN }, () => {
    queue.tasks[0]();
    queue.tasks[1].next();
  });
}

function lateLine() {
  const lines = [];
  const later = job('import', () => context.wrap(() => log.info('late')));
  // The clock jumps, in place of a wait.
  const now = performance.now.bind(performance);
  performance.now = () => now() + 5000;
  configure({ output: false, onLine: (line) => lines.push(line) });
  later();
  configure({ output: undefined, onLine: undefined });
  delete performance.now;
  show('late_ms', lines[0].late_ms >= 5000);
}

function failures() {
  job('import', () => {
    summary.fail(new Error('first'));
    summary.fail(new Error('second'));
  });
}

function vendorsHeaders() {
  const decimal = (hex) => BigInt(`0x${hex}`).toString();
  const carriers = {
    aws: { 'x-amzn-trace-id': `Root=1-${TRACE.slice(0, 8)}-${TRACE.slice(8)};Parent=${PARENT}` },
    google: { 'x-cloud-trace-context': `${TRACE}/${decimal(PARENT)};o=1` },
    datadog: {
      'x-datadog-trace-id': decimal(TRACE.slice(16)),
      'x-datadog-parent-id': decimal(PARENT),
      'x-datadog-tags': `_dd.p.tid=${TRACE.slice(0, 16)}`,
    },
  };
  for (const [name, from] of Object.entries(carriers))
    job(name, { from }, () => show(name, inject()));
}

topic(async () => {
  wrapCallbacks();
  lateLine();
  failures();
  vendorsHeaders();
});
