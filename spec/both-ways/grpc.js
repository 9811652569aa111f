// A gRPC application, its client and its scenarios.
const { createServer } = require('node:net');
const { next } = require('./scenarios/steps');

const METHOD = {
  path: '/shop.Orders/Chat',
  requestStream: true,
  responseStream: true,
  requestDeserialize: String,
  responseSerialize: Buffer.from,
};

/** The HTTP equivalent of each status that these scenarios end in. */
const HTTP_STATUSES = { OK: 200, NOT_FOUND: 404, RESOURCE_EXHAUSTED: 429, INTERNAL: 500 };

function build(kit) {
  const grpc = kit.load('@grpc/grpc-js');
  const server = new grpc.Server({
    interceptors: kit.way.adapter ? [kit.load('winston-scope/grpc').serverInterceptor()] : [],
    'grpc.max_receive_message_length': 100,
  });
  async function serve({ call, note, ...tools }) {
    for (const event of ['end', 'finish', 'cancelled']) call.on(event, () => note('events', event));
    kit.scenario.serve({ grpc, call, note, ...tools });
    await next(call, 'cancelled');
  }
  server.addService({ chat: METHOD }, { chat: (call) => kit.handle(serve, { call }) });
  const injector = server.createConnectionInjector(grpc.ServerCredentials.createInsecure());
  return createServer((socket) => injector.injectConnection(socket));
}

class Client {
  answers = [];
  #grpc = require('@grpc/grpc-js');

  constructor(port) {
    this.client = new this.#grpc.Client(
      `127.0.0.1:${port}`,
      this.#grpc.credentials.createInsecure(),
      {
        'grpc.enable_http_proxy': 0,
      },
    );
  }

  open() {
    const call = this.client.makeBidiStreamRequest(METHOD.path, Buffer.from, String);
    const answer = { body: '' };
    this.answers.push(answer);
    call.on('metadata', (metadata) => (answer.headers = metadata.toJSON()));
    call.on('data', (message) => (answer.body += message));
    // The status says the same.
    call.on('error', () => undefined);
    const done = next(call, 'status').then(({ code, details, metadata }) => {
      const name = this.#grpc.status[code];
      const ending = name === 'CANCELLED' ? 'left' : 'complete';
      const trailers = metadata.toJSON();
      Object.assign(answer, { status: HTTP_STATUSES[name], name, details, trailers, ending });
    });
    return { call, done };
  }

  send(messages = ['hello']) {
    const { call, done } = this.open();
    for (const message of messages) call.write(message);
    call.end();
    return done;
  }

  close() {
    this.client.close();
  }
}

const echo = ({ call }) => call.on('data', (text) => call.write(text)).on('end', () => call.end());
const failWith =
  (name) =>
  ({ grpc, call }) => {
    call
      .resume()
      .on('end', () => call.emit('error', { code: grpc.status[name], details: 'no order' }));
  };

const scenarios = {
  'messages in both directions': {
    serve: echo,
    ask: (client) => client.send(['hel', 'lo']),
    shows: { body: 'hello' },
  },
  'metadata and trailers': {
    serve({ grpc, call, note }) {
      const metadata = new grpc.Metadata();
      metadata.set('x-tag', 'a');
      call.sendMetadata(metadata);
      call.resume().on('end', () => call.end(metadata));
      call.on('cancelled', () => note("the handler's metadata", Object.keys(metadata.getMap())));
    },
    shows: { headers: { 'x-tag': /a/ }, trailers: { 'x-tag': /a/ } },
  },
  'a call that is refused': { serve: failWith('NOT_FOUND'), shows: { status: 404 } },
  'a call that fails': { serve: failWith('INTERNAL'), error: /no order/, shows: { status: 500 } },
  'a message that is too large': {
    serve: echo,
    ask(client) {
      const { call, done } = client.open();
      call.write('x'.repeat(200));
      return done;
    },
    shows: { status: 429 },
  },
  'a client that cancels': {
    // The server sees the messages end before it sees the cancel, so it must not answer their end.
    serve: ({ call }) => call.on('data', (text) => call.write(text)),
    async ask(client) {
      const { call, done } = client.open();
      call.write('hello');
      await next(call, 'data');
      call.cancel();
      await done;
    },
    shows: { status: undefined, ending: 'left' },
  },
};

// grpc-js keeps its HTTP/2 server to itself, and the HTTP status of every call is 200.
module.exports = { build, Client, scenarios, hasNoServer: true };
