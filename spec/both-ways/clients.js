// A client keeps an answer for each request that it makes: the status, headers, trailers and body
// that came, and an `ending`. That is `complete`, `broken` by the server, or `left` by the client.
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const { buffer, text } = require('node:stream/consumers');
const tls = require('node:tls');
const { gunzipSync } = require('node:zlib');

/** With a key that both sides know, TLS needs no certificate. */
const SHARED_KEY = Buffer.alloc(32, 'both ways');

/** Each way has another port, so the port must not be in the request. */
const HOST = 'shop.test';

const ignore = () => undefined;

/** Keeps the spelling of each name, and the order of a repeated name's values. */
function headersOf(rawHeaders) {
  const headers = {};
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const [name, value] = rawHeaders.slice(index, index + 2);
    headers[name.toLowerCase()] ??= [];
    headers[name.toLowerCase()].push(`${name}: ${value}`);
  }
  return headers;
}

/** A long body is compared by its hash, so that a difference stays readable. */
function bodyOf(bytes, headers = {}) {
  const isCompressed = bytes.length > 0 && /gzip/.test(headers['content-encoding']);
  const plain = isCompressed ? gunzipSync(bytes) : bytes;
  if (plain.length <= 500) return plain.toString('latin1');
  return `${plain.length} bytes, ${createHash('sha1').update(plain).digest('hex')}`;
}

/** One request under way. `firstChunk` and `done` are promises. */
class Exchange {
  #chunks = [];
  #onChunk;
  #onDone;
  firstChunk = new Promise((resolve) => (this.#onChunk = resolve));
  done = new Promise((resolve) => (this.#onDone = resolve));

  constructor(request, answer, cancel) {
    Object.assign(this, { request, answer, cancel });
    // An error shows as the answer's ending.
    request.on('error', ignore);
  }

  read(body) {
    body.on('error', ignore).on('data', (chunk) => {
      this.#chunks.push(chunk);
      this.#onChunk();
    });
  }

  finish(isComplete) {
    const { answer } = this;
    answer.ending ??= isComplete ? 'complete' : 'broken';
    // How much of any other body has come depends on the network.
    if (answer.ending === 'complete')
      answer.body = bodyOf(Buffer.concat(this.#chunks), answer.headers);
    this.#onDone(answer);
  }

  leave() {
    this.answer.ending = 'left';
    this.cancel();
    return this.done;
  }
}

class Client {
  answers = [];

  constructor(port) {
    this.port = port;
  }

  /** Starts an answer. The request's `user-agent` is its number. */
  newRequest(headers) {
    const answer = {};
    const number = this.answers.push(answer);
    return {
      answer,
      headers: { 'user-agent': `request ${number}`, 'accept-encoding': 'gzip', ...headers },
    };
  }

  /** Sends a whole request, and gives its exchange. */
  start({ body, ...options } = {}) {
    const exchange = this.open({ method: body ? 'POST' : 'GET', ...options });
    exchange.request.end(body);
    return exchange;
  }

  /** Sends a whole request, and resolves with its answer. */
  send(options) {
    return this.start(options).done;
  }
}

class Http1Client extends Client {
  #sockets = [];
  #agent = Object.assign(new http.Agent({ keepAlive: true, maxSockets: 1 }), {
    createConnection: () => this.#connect(),
  });

  dial() {
    return net.connect(this.port, '127.0.0.1');
  }

  #connect() {
    const socket = this.dial().setNoDelay().on('error', ignore);
    this.#sockets.push(socket);
    return socket;
  }

  /** Starts a request, whose body the caller writes to `exchange.request`. */
  open({ method, path = '/orders', headers: given }) {
    const { answer, headers } = this.newRequest({ host: HOST, ...given });
    const request = http.request({ agent: this.#agent, method, path, headers });
    const exchange = new Exchange(request, answer, () => request.destroy());
    request.on('information', ({ statusCode }) => (answer.interimStatus = statusCode));
    request.on('close', () => answer.status ?? exchange.finish(false));
    request.on('response', (response) => {
      answer.status = response.statusCode;
      answer.statusMessage = response.statusMessage;
      answer.headers = headersOf(response.rawHeaders);
      answer.connections = this.#sockets.length;
      exchange.read(response);
      response.on('close', () => {
        answer.trailers = headersOf(response.rawTrailers);
        exchange.finish(response.complete);
      });
    });
    return exchange;
  }

  /** Writes GET requests at once, which Node's client cannot do. Gives the socket and the answers. */
  writeRequests(headerSets, path = '/orders') {
    const socket = this.#connect();
    const requests = headerSets.map((given) => this.newRequest({ host: HOST, ...given }));
    const heads = requests.map(({ headers }) => {
      const rows = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
      return `GET ${path} HTTP/1.1\r\n${rows.join('')}\r\n`;
    });
    socket.write(heads.join(''));
    return { socket, answers: requests.map(({ answer }) => answer) };
  }

  async pipeline(...headerSets) {
    const last = { ...headerSets.pop(), connection: 'close' };
    const { socket, answers } = this.writeRequests([...headerSets, last]);
    const texts = (await text(socket)).split(/(?=HTTP\/1\.1 \d{3} )/);
    texts.forEach((each, index) => Object.assign(answers[index], parseAnswer(each)));
  }

  /** Asks for an upgrade, sends `bytes` once it is granted, and reads until the server closes. */
  async upgrade(headers, bytes, path) {
    const { socket, answers } = this.writeRequests([{ connection: 'upgrade', ...headers }], path);
    await once(socket, 'readable');
    const head = socket.read();
    if (head.includes(' 101 ')) socket.write(bytes);
    const whole = Buffer.concat([head, await buffer(socket)]);
    Object.assign(answers[0], parseAnswer(whole.toString('latin1')));
  }

  close() {
    for (const socket of this.#sockets) socket.destroy();
  }
}

function parseAnswer(whole) {
  const [head, ...body] = whole.split('\r\n\r\n');
  const [statusLine, ...rows] = head.split('\r\n');
  return {
    status: Number(statusLine.split(' ')[1]),
    headers: headersOf(rows.flatMap((row) => row.split(/: (.*)/, 2))),
    body: body.join('\r\n\r\n'),
    ending: 'complete',
  };
}

class HttpsClient extends Http1Client {
  dial() {
    return tls.connect(this.port, '127.0.0.1', {
      pskCallback: () => ({ identity: 'test', psk: SHARED_KEY }),
      checkServerIdentity: ignore,
    });
  }
}

class Http2Client extends Client {
  #session = http2.connect(`http://127.0.0.1:${this.port}`).on('error', ignore);

  open({ method, path = '/orders', headers: given }) {
    const { answer, headers } = this.newRequest(given);
    const pseudo = { ':method': method, ':path': path, ':authority': HOST };
    const cancelled = new AbortController();
    const stream = this.#session.request({ ...pseudo, ...headers }, { signal: cancelled.signal });
    // Unlike `stream.close`, this does not end an upload before it cancels it.
    const exchange = new Exchange(stream, answer, () => cancelled.abort());
    stream.on('headers', (interim) => (answer.interimStatus = interim[':status']));
    stream.on('continue', () => (answer.interimStatus = 100));
    stream.on('response', (head, _flags, rawHeaders) => {
      answer.status = head[':status'];
      answer.headers = headersOf(rawHeaders);
    });
    stream.on('trailers', (_all, _flags, rawHeaders) => (answer.trailers = headersOf(rawHeaders)));
    stream.on('close', () => exchange.finish(Boolean(answer.status) && !stream.rstCode));
    exchange.read(stream);
    return exchange;
  }

  close() {
    this.#session.destroy();
  }
}

module.exports = { Http1Client, Http2Client, HttpsClient, SHARED_KEY };
