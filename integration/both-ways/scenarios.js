// What each kind of middleware is for. The scenarios of spec/both-ways/ run behind it as well.
const { leaveInTheBody, LARGE, TEXT } = require('../../spec/both-ways/scenarios/steps');

const get = (path, headers) => (client) => client.send({ path, headers });

const compression = {
  'a body that is compressed': {
    answer: () => ({ headers: TEXT, body: LARGE }),
    shows: { headers: { 'content-encoding': /gzip/ }, body: /^300000 bytes/ },
  },
};

const sessions = {
  'a session that lasts for two requests': {
    answer({ req, request, ctx }) {
      const { session } = ctx ?? request ?? req;
      session.visits = (session.visits ?? 0) + 1;
      return { body: `visit ${session.visits}` };
    },
    async ask(client) {
      const { headers } = await client.send();
      const cookies = headers['set-cookie'].map((row) => /: ([^;]*)/.exec(row)[1]);
      await client.send({ headers: { cookie: cookies.join('; ') } });
    },
    shows: { body: 'visit 2' },
  },
};

const FORM = { 'content-type': 'multipart/form-data; boundary=cut' };
const FORM_START = '--cut\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\n';
const postFile = (text) => (client) =>
  client.send({ headers: FORM, body: `${FORM_START}${text}\r\n--cut--\r\n` });

async function countFile({ req, request, ctx }) {
  const bytes = request ? await (await request.file()).toBuffer() : (ctx ?? req).file.buffer;
  return { body: `${bytes.length} bytes` };
}

const uploads = {
  'a file in a form': { answer: countFile, ask: postFile(LARGE), shows: { body: '300000 bytes' } },
};

const badUploads = {
  'a form that is cut short': {
    answer: countFile,
    ask: (client) => client.send({ headers: FORM, body: `${FORM_START}the start` }),
    caught: /Unexpected end|Premature close|terminated early/,
    shows: { status: [400, 500] },
  },
};

const files = {
  'a file': { ask: get('/files/small.txt'), shows: { body: 'hello' } },
  'HEAD of a file': {
    ask: (client) => client.send({ method: 'HEAD', path: '/files/small.txt' }),
    shows: { body: '', headers: { 'content-length': /5/ } },
  },
  'a range of a file': {
    ask: get('/files/small.txt', { range: 'bytes=1-3' }),
    // koa-static has no ranges.
    shows: { status: [206, 200], body: /ell/ },
  },
  'a client that leaves a download': {
    ask: (client, signals) => leaveInTheBody(client, signals, { path: '/files/huge.bin' }),
    shows: { ending: 'left' },
  },
};

const proxies = {
  'a proxied request': { ask: get('/proxy/echo'), shows: { body: 'GET of 0 bytes' } },
  'a proxied upload': {
    ask: (client) => client.send({ path: '/proxy/echo', headers: TEXT, body: LARGE }),
    shows: { body: 'POST of 300000 bytes' },
  },
  'a proxied 503': { ask: get('/proxy/busy'), shows: { status: 503 } },
  'a client that leaves a proxied body': {
    ask: (client, signals) => leaveInTheBody(client, signals, { path: '/proxy/endless' }),
    shows: { ending: 'left' },
  },
};

const HANDSHAKE = {
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': Buffer.alloc(16).toString('base64'),
};

/** A client's frame: its type, its length, a mask of zeros, and its payload. */
const frame = (type, text) =>
  Buffer.concat([Buffer.from([0x80 | type, 0x80 | text.length, 0, 0, 0, 0]), Buffer.from(text)]);
const HELLO_AND_CLOSE = Buffer.concat([frame(1, 'hello'), frame(8, '')]);

const webSockets = {
  'a WebSocket that echoes a message': {
    async talk({ webSocket, note }) {
      webSocket.on('message', (message) => webSocket.send(`echo ${message}`));
      note('close code', await new Promise((resolve) => webSocket.once('close', resolve)));
    },
    ask: (client) => client.upgrade(HANDSHAKE, HELLO_AND_CLOSE, '/socket'),
    shows: { status: 101, body: /echo hello/ },
  },
};

module.exports = { badUploads, compression, files, proxies, sessions, uploads, webSockets };
