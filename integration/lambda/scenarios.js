// Every way that a handler can finish. `create` gets `requestContext`, or a function that does nothing.
/* global awslambda */
const { Readable } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const { note } = require('./journal');

const REQUEST = {
  version: '2.0',
  routeKey: 'GET /orders',
  rawPath: '/orders',
  rawQueryString: '',
  headers: {},
  requestContext: { http: { method: 'GET', sourceIp: '192.0.2.1' } },
};
const JOB = { source: 'aws.events' };
const CREATED = { statusCode: 201, body: 'made' };
const REFUSED = { statusCode: 403, body: 'no' };

const later = (fn) => void setImmediate(fn);
const startWork = () => void setTimeout(() => note('work finished'), 100);
const startEndlessWork = () => void setInterval(() => {}, 1000);
const written = (stream, chunk) => new Promise((resolve) => stream.write(chunk, resolve));
const withStatus = (stream, statusCode) =>
  awslambda.HttpResponseStream.from(stream, { statusCode, headers: { 'x-own': '1' } });

function raise(error) {
  throw error;
}

/** Handlers for both clients. Version 4 has no callback and no `context.succeed`, so some throw. */
const FOR_BOTH = {
  'a promise resolves': async () => CREATED,
  'a promise resolves with nothing': async () => {},
  'a promise resolves with a 503': async () => ({ statusCode: 503 }),
  'a promise resolves with what JSON cannot hold': async () => ({ statusCode: 200, total: 1n }),
  'a promise resolves with an object that has toJSON': async () =>
    new (class {
      statusCode = 200;
      internal = true;
      toJSON() {
        return { statusCode: this.statusCode };
      }
    })(),
  'a promise resolves while work is under way': async () => {
    startEndlessWork();
    return CREATED;
  },
  'a promise rejects': async () => raise(new RangeError('boom')),
  'a promise rejects with a string': async () => raise('boom'),
  'a promise rejects with nothing': async () => raise(undefined),
  'a promise never settles': () => new Promise(startWork),
  'a thenable resolves': () => ({ then: (...args) => Promise.resolve(CREATED).then(...args) }),
  'it returns nothing': () => {},
  'it throws': () => raise(new RangeError('boom')),
  'it throws an object': () => raise({ code: 7 }),
  'it throws null': () => raise(null),
  'rest parameters hold the callback': (...args) => {
    const [, , callback] = args;
    callback.call(undefined, null, CREATED);
  },
  'it reports its arguments and its this': async function (...args) {
    return { types: args.map((each) => typeof each), hasThis: typeof this.handler === 'function' };
  },
  'an exception is uncaught': () => new Promise(() => later(() => raise(new Error('boom')))),
  'a rejection is unhandled': () => new Promise(() => void Promise.reject(new Error('boom'))),
  'it exits': async () => process.exit(3),
};

const FOR_VERSION_3 = {
  'the callback gets a value': (_event, _context, callback) => later(() => callback(null, CREATED)),
  'the callback gets an error': (_event, _context, callback) => {
    startEndlessWork();
    later(() => callback(new RangeError('boom')));
  },
  'the callback gets a falsy error': (_event, _context, callback) => callback(0, CREATED),
  'the callback gets what JSON cannot hold': (_event, _context, callback) => callback(null, 1n),
  'the callback is called twice': (_event, _context, callback) => {
    callback(null, CREATED);
    callback(null, REFUSED);
  },
  'the callback is called while work is under way': (_event, _context, callback) => {
    startWork();
    callback(null, CREATED);
  },
  'the callback is told not to wait for work': (_event, context, callback) => {
    context.callbackWaitsForEmptyEventLoop = false;
    startEndlessWork();
    callback(null, CREATED);
  },
  'the callback is called, and then it throws': (_event, _context, callback) => {
    callback(null, CREATED);
    throw new Error('late');
  },
  'the callback is called, and then the work crashes': (_event, _context, callback) => {
    callback(null, CREATED);
    later(() => raise(new Error('boom')));
  },
  'the callback is never called': (_event, _context, callback) => {
    startWork();
    return typeof callback;
  },
  'an async handler calls the callback first': async (_event, _context, callback) => {
    startWork();
    callback(null, CREATED);
    return REFUSED;
  },
  'an async handler calls the callback last': async (_event, _context, callback) => {
    later(() => callback(null, REFUSED));
    return CREATED;
  },
  'rest parameters hold a callback that is called later': (...args) =>
    later(() => args[2](null, CREATED)),
  'a default parameter holds the callback': (_event, _context, callback = () => {}) =>
    later(() => callback(null, CREATED)),
  'context.succeed is called': (_event, context) => {
    startEndlessWork();
    return setImmediate(() => context.succeed(CREATED));
  },
  'context.succeed gets what JSON cannot hold': (_event, context) => context.succeed(1n),
  'context.fail is called': (_event, context) => later(() => context.fail(new Error('boom'))),
  'context.fail gets nothing': (_event, context) => later(() => context.fail()),
  'context.done gets a value': (_event, context) => later(() => context.done(null, CREATED)),
  'context.done gets an error': (_event, context) => later(() => context.done('boom')),
  'context.done is called in place of the callback': (_event, context, callback) =>
    later(() => context.done(null, { statusCode: 202, body: typeof callback })),
};

const STREAMING = {
  'it writes with no prelude': async (_event, stream, context) => {
    stream.setContentType('text/plain');
    stream.write(context.awsRequestId);
    stream.write({ as: 'JSON' });
    stream.end('é');
  },
  'it reads its high-water mark': async (_event, stream) => {
    await written(stream, 'mark: ');
    stream.end(String(stream.writableHighWaterMark));
  },
  'it pipes after a prelude': (_event, stream) =>
    pipeline(Readable.from(['not ', 'found'.repeat(20_000)]), withStatus(stream, 404)),
  'it resolves before the stream ends': async (_event, stream) => {
    setTimeout(() => Readable.from(['down']).pipe(withStatus(stream, 503)), 50);
  },
  'it writes a prelude of its own': async (_event, stream) => {
    stream.setContentType('application/vnd.awslambda.http-integration-response');
    stream.write('{"statusCode":');
    stream.write('202}');
    stream.end(Buffer.alloc(8));
  },
  'it ends with no write, so that its prelude is not sent': async (_event, stream) => {
    withStatus(stream, 404).end();
  },
  'it fails before the first byte': async (_event, stream) => {
    withStatus(stream, 201);
    throw new RangeError('boom');
  },
  'it fails after the first byte': async (_event, stream) => {
    await written(withStatus(stream, 201), 'half');
    throw new RangeError('boom');
  },
  'it fails after the last byte': async (_event, stream) => {
    await written(withStatus(stream, 201), 'all');
    stream.end();
    throw new RangeError('late');
  },
  'the source of its pipeline fails': async (_event, stream) => {
    await written(withStatus(stream, 201), 'half');
    await pipeline(new Readable({ read: () => raise(new RangeError('boom')) }), stream);
  },
  'it throws with no promise': () => raise(new RangeError('boom')),
};

const BOTH = ['3', '4'];
const scenarios = {};

// The second invocation of each scenario is a job, so each also shows that the first left no mark.
function add(name, clients, create) {
  scenarios[name] = { clients, create, events: [REQUEST, JOB] };
}

for (const [name, handler] of Object.entries(FOR_BOTH)) add(name, BOTH, (wrap) => wrap(handler));
for (const [name, handler] of Object.entries(FOR_VERSION_3))
  add(name, ['3'], (wrap) => wrap(handler));
for (const [name, handler] of Object.entries(STREAMING)) {
  const streamify = (fn) => awslambda.streamifyResponse(fn, { highWaterMark: 1234 });
  add(`streamifyResponse inside: ${name}`, BOTH, (wrap) => wrap(streamify(handler)));
  add(`streamifyResponse outside: ${name}`, BOTH, (wrap) => streamify(wrap(handler)));
  // The runtime does not wait for a failed stream, so a second invocation would race with it.
  for (const side of ['inside', 'outside'])
    scenarios[`streamifyResponse ${side}: ${name}`].events = [REQUEST];
}

// Client 3 has a test of its own for this one.
add('it returns a value', ['4'], (wrap) => wrap(() => CREATED));

add('two streams in a row', BOTH, (wrap) =>
  wrap(awslambda.streamifyResponse(STREAMING['it pipes after a prelude'])),
);

add('the application survives an uncaught exception', ['4'], (wrap) => {
  process.on('uncaughtException', () => note('work finished'));
  return wrap(async () => {
    later(() => raise(new Error('survived')));
    await new Promise(later);
    return CREATED;
  });
});

add("a tracer's wrapper turns the callback into a promise", ['3'], (wrap) => {
  const handler = wrap((_event, _context, callback) => {
    startEndlessWork();
    callback(null, CREATED);
  });
  return async (event, context) => {
    await new Promise(later);
    return new Promise((resolve) => handler(event, context, (_error, result) => resolve(result)));
  };
});

add("a tracer's wrapper awaits a value", BOTH, (wrap) => {
  const handler = wrap(() => CREATED);
  return async (event, context) => {
    await new Promise(later);
    return handler(event, context, (error) => context.fail(error));
  };
});

// These have tests of their own, and so no client is listed.
add('a callback handler', [], (wrap) => wrap(FOR_VERSION_3['the callback gets a value']));
add('a streaming handler with no promise', [], (wrap) =>
  awslambda.streamifyResponse(
    wrap((_event, stream) => void setTimeout(() => stream.end('late'), 50)),
  ),
);
add('the callback waits for work that never ends', [], (wrap) =>
  wrap((_event, _context, callback) => {
    startEndlessWork();
    callback(null, CREATED);
  }),
);
add('the work logs after the callback', [], (wrap) =>
  wrap((_event, _context, callback) => {
    callback(null, CREATED);
    setTimeout(() => require('winston-scope').log.info('work finished'), 50);
  }),
);
add('it sets a private key', [], (wrap) => {
  const { context } = require('winston-scope');
  const user = context.key('user', { log: false });
  return wrap((_event, { succeed }) => {
    const before = context.current().get(user);
    context.current().set(user, 'ada');
    later(() => succeed(before ?? 'unset'));
  });
});

module.exports = { scenarios, REQUEST, JOB, CREATED };
