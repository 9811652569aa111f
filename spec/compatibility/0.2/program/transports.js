const { Transport, format } = require('winston');
const { createLogger } = require('winston-scope');
const { HIDDEN, memory, show, topic } = require('../../stage');

const failure = () => Object.assign(new RangeError('too far'), { code: 'E_FAR', token: HIDDEN });

async function records() {
  const describe = (info, splat) => ({
    message: info.message,
    order: info.order ?? null,
    stack: info.stack ?? null,
    isError: info.error instanceof Error,
    splat: splat?.map((item) => (item instanceof Error ? item.message : item)) ?? null,
  });
  const seen = { format: [], transport: [] };
  const watch = format((info) => {
    seen.format.push(describe(info, info[Symbol.for('splat')]));
    return info;
  });
  const transport = new Transport({
    log(info, done) {
      seen.transport.push(describe(info, info[Symbol.for('splat')]));
      done();
    },
  });
  const logger = createLogger({ output: false, format: watch(), transports: [transport] });
  logger.info('fields', { order: 7, password: HIDDEN });
  logger.error('an error', failure(), { order: 8 });
  logger.error(failure());
  await logger.close();
  show('records', seen);
}

async function renderedText() {
  const { stream, rows } = memory();
  const text = format.printf((info) => `\u001b[32m${info.level}\u001b[39m\n${info.message}`);
  const logger = createLogger({ output: stream, format: text });
  logger.info("the format's colours and rows stay");
  await logger.flush();
  show('rendered', rows);
}

async function contract() {
  const events = [];
  class Buffering extends Transport {
    waiting = [];
    log(info, done) {
      this.waiting.push(info.message);
      done();
    }
    flush(callback) {
      events.push(...this.waiting.splice(0));
      callback();
    }
    close() {
      events.push('closed');
    }
  }
  const transport = new Buffering();
  const seen = { pipe: false, unpipe: false };
  for (const name of Object.keys(seen)) transport.on(name, () => (seen[name] = true));
  const first = createLogger({ output: false, transports: [transport] });
  show('parent', transport.parent === first.winston);
  const second = createLogger({ output: false, transports: [transport] });
  first.info('from the first');
  await first.close();
  second.info('from the second');
  const { pending, dropped } = await second.close();
  show('a shared transport', { events, seen, pending, dropped });
}

async function winston2() {
  const seen = [];
  class Old extends Transport {
    name = 'old';
    log(level, message, meta, done) {
      seen.push({ level, message, order: meta.order });
      done(null, true);
    }
  }
  const logger = createLogger({ output: false, transports: [new Old()], onFault: () => {} });
  logger.warn('as in winston 2', { order: 7 });
  await logger.close();
  show("winston 2's signature", seen);
}

async function asyncFormat() {
  const faults = [];
  const late = format(async (info) => info)();
  const logger = createLogger({ format: late, onFault: (fault) => faults.push(fault.code) });
  logger.info('written without the format');
  await logger.flush();
  show('an async format', faults);
}

topic(async () => {
  await records();
  await renderedText();
  await contract();
  await winston2();
  await asyncFormat();
});
