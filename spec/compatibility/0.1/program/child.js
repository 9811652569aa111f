// What needs a process of its own. The delivery topic runs it.
const { PassThrough } = require('node:stream');
const { captureCrashes, configure, context, createLogger, log } = require('winston-scope');
const { fail, show } = require('../../stage');

const modes = {
  throw() {
    captureCrashes({ timeoutMs: 60_000 });
    context.run({ tenant: 'acme' }, () => void setImmediate(() => fail('thrown')));
  },
  reject() {
    captureCrashes();
    context.run({ tenant: 'acme' }, () => void Promise.reject(new Error('rejected')));
  },
  undo() {
    captureCrashes()();
    fail('left to Node');
  },
  colour() {
    // The logger looks at a stream's isTTY, as it does at stdout's.
    const output = Object.assign(new PassThrough(), { isTTY: process.argv[3] === 'terminal' });
    output.once('data', (row) => show('coloured', row.includes('\u001b[')));
    createLogger({ style: 'pretty', output }).info('for people');
  },
  environment() {
    createLogger({ output: 'stderr', style: 'json' }).info('to stderr');
    configure({ batch: true });
    log.debug('written at exit');
    process.exit(3);
  },
};

modes[process.argv[2]]();
