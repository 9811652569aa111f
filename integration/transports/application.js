// An application with one transport. Its parent tells it what to log, and gets its counts.
const { configure, context, log } = require('winston-scope');
const transports = require('./transports');

const faults = [];
const outcome = ({ destinations: [counts] }) => ({ ...counts, faults });

const COMMANDS = {
  async start(name, place, options) {
    const transport = await transports[name].create(place, options);
    configure({
      output: false,
      transports: transport,
      onFault: ({ message }) => faults.push(message),
    });
  },
  log(from, to, level = 'info') {
    for (let n = from; n < to; n++)
      context.run({ request_id: `request-${n}-id` }, () =>
        log[level](`line ${n} here`, { token: 'hunter2' }),
      );
  },
  level: (level) => void (log.level = level),
  fail() {
    const chargeCard = () => new Error('declined');
    log.error('payment failed', chargeCard());
  },
  flush: async (timeoutMs) => outcome(await log.flush({ timeoutMs })),
  // Nothing that is still under way survives SIGKILL.
  async closeAndExit(timeoutMs) {
    process.send(outcome(await log.close({ timeoutMs })));
    process.kill(process.pid, 'SIGKILL');
  },
};

process.on('message', async (commands) => {
  let result;
  for (const [name, ...args] of commands) result = await COMMANDS[name](...args);
  process.send(result ?? {});
});
process.send('ready');
