// Runs cases on the build in the folder that is its argument. The parent process sends the cases,
// and gets back all that each call let out: to the output, a transport, a format and `onFault`.
const { once } = require('node:events');
const { Writable } = require('node:stream');
const winston = require('winston');

const { Transport, format } = winston;

// Times and stacks are the same in every process.
Date.now = () => Date.UTC(2026, 0, 5, 9, 14, 33, 812);
performance.now = () => 1000;
Error.prepareStackTrace = (error) =>
  `${Error.prototype.toString.call(error)}\n    at save (/srv/shop/orders.js:12:3)`;

const { annotate, bind, context, createLogger, job, keys, lazy, span, summary } = require(
  process.argv[2],
);

/** A copy as plain data, which still tells an `Error` from an object. */
function copyOf(value) {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  const entries = Object.entries(value).map(([name, item]) => [name, copyOf(item)]);
  if (value instanceof Error)
    entries.push(['(Error)', `${value.constructor.name}: ${value.message}`]);
  return Object.fromEntries(entries);
}

/** All that winston's formats and transports read from a record. */
function readRecord(info, splat) {
  return {
    fields: copyOf(info),
    level: info[Symbol.for('level')],
    text: info[Symbol.for('message')],
    stack: Object.keys(info).includes('stack') ? undefined : info.stack,
    splat: copyOf(splat),
  };
}

class Recorder extends Transport {
  constructor(onRecord) {
    super();
    this.onRecord = onRecord;
  }

  log(info, done) {
    // Release 0.2 gives the splat only to a transport whose own source names it.
    this.onRecord(readRecord(info, info[Symbol.for('splat')]));
    done();
  }
}

/** The names that a case's source can use. */
const SCOPE = {
  annotate,
  bind,
  context,
  format,
  job,
  lazy,
  span,
  summary,
  from: {
    'x-request-id': 'order-1042',
    traceparent: '00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01',
  },
  plainWinston: (level, transport) => winston.createLogger({ level, transports: [transport] }),
  failure: (message, properties) =>
    Object.defineProperties(new Error(message), Object.getOwnPropertyDescriptors(properties)),
  nested: (depth) => (depth === 0 ? 'bottom' : { down: SCOPE.nested(depth - 1) }),
  cycle() {
    const value = { id: 7 };
    return Object.assign(value, { self: value });
  },
  unreadable: () => ({
    get total() {
      throw new Error('no total');
    },
  }),
  Money: class Money {
    constructor(cents) {
      this.cents = cents;
    }
  },
  Vault: class Vault {
    #code = 1234;
    opensWith(code) {
      return code === this.#code;
    }
  },
  Model: class Model {
    constructor(dataValues) {
      this.dataValues = dataValues;
    }
    toJSON() {
      return this.dataValues;
    }
  },
  Refusal: class Refusal extends Error {
    get status() {
      return 403;
    }
  },
};

function evaluate(source, more = {}) {
  const scope = { ...SCOPE, ...more };
  return new Function(...Object.keys(scope), `return ${source}`)(...Object.values(scope));
}

/** Span IDs are random. Datadog's schema has them in decimal. */
function withoutSpanIds(results, spanIds) {
  let text = JSON.stringify(results);
  spanIds.forEach((id, at) => {
    text = text.replaceAll(id, `span-${at}`).replaceAll(BigInt(`0x${id}`), `decimal-span-${at}`);
  });
  return JSON.parse(text);
}

/** Returns one result for each call, and a last one for what is written as the context ends. */
async function runCase(source) {
  const results = [];
  const startResult = () => results.push({ output: [], transport: [], format: [], faults: [] });
  const note = (reader, value) => results.at(-1)[reader].push(value);

  const noteRecord = format((info) => {
    note('format', readRecord(info, info[Symbol.for('splat')]));
    return info;
  });
  const watched = (...formats) => format.combine(noteRecord(), ...formats);
  const transport = new Recorder((record) => note('transport', record));
  const root = createLogger({
    ...evaluate(source.options, { watched }),
    redact: evaluate(source.redact),
    transports: [transport],
    onFault: (fault) => note('faults', fault.code),
    output: new Writable({
      write(chunk, _encoding, done) {
        note('output', String(chunk));
        done();
      },
    }),
  });
  const log = evaluate(source.child, { log: root });
  let spanIds;

  async function calls() {
    // A case may have bound a `span_id` of its own.
    spanIds = [keys.spanId, keys.parentSpanId]
      .map((key) => context.current().get(key))
      .filter(
        (id) => typeof id === 'string' && /^[\da-f]{16}$/.test(id) && !source.context.includes(id),
      );
    for (const call of source.calls) {
      evaluate(call, { log });
      await root.flush();
      startResult();
    }
  }

  startResult();
  await evaluate(source.context, { root, calls, transport });
  await root.close();
  return withoutSpanIds(results, spanIds);
}

async function main() {
  const [cases] = await once(process, 'message');
  const results = [];
  // A flush waits for a timer, so many cases wait together.
  while (cases.length > 0) results.push(...(await Promise.all(cases.splice(0, 100).map(runCase))));
  process.send(results, () => process.disconnect());
}

main();
