// Errors that real libraries make about a secret: the line has no secret, and says what went wrong.
require('reflect-metadata');
const assert = require('node:assert/strict');
const { exec, execFile, spawn } = require('node:child_process');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { after, before, describe, it } = require('node:test');
const { promisify } = require('node:util');
const { createLogger } = require('winston-scope');
const { startPostgres, startRedis } = require('../requests/databases');

const SECRET = 'tr0ub4dor-9x';
const host = '127.0.0.1';

async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  assert.fail('it did not fail');
}

function check(error, ...said) {
  const logged = (redact) => {
    const lines = [];
    const log = createLogger({ output: false, redact, onLine: (line) => lines.push(line) });
    log.error(error);
    log.error('failed', { error });
    log.error('failed', { error: new Error('outer', { cause: error }) });
    return lines.map((line) => JSON.stringify(line));
  };
  for (const line of logged(true)) {
    assert.ok(!line.includes(SECRET), line);
    for (const words of said) assert.match(line, words);
  }
  return logged(false)[1].includes(SECRET);
}

/** For an error that shows the secret when masking is off. */
const checkMasked = (error, ...said) => assert.ok(check(error, ...said), 'it has no secret');

describe('validators', () => {
  const input = { email: 'ada@example.com', password: SECRET };

  it('joi', () => {
    const joi = require('joi');
    const schema = joi.object({ email: joi.string(), password: joi.string().pattern(/^\d+$/) });
    checkMasked(schema.validate(input).error, /fails to match the required pattern/, /ada@/);
  });

  it('zod', () => {
    const { z } = require('zod');
    const schema = z.object({ password: z.string().min(30) });
    checkMasked(schema.safeParse(input, { reportInput: true }).error, /too_small/, /password/);
  });

  it('yup', async () => {
    const yup = require('yup');
    for (const [password, said] of [
      [yup.string().min(30), /at least 30/],
      [yup.number(), /must be a `number` type/],
    ])
      for (const abortEarly of [true, false])
        checkMasked(
          await failureOf(() => yup.object({ password }).validate(input, { abortEarly })),
          said,
        );
  });

  it('express-validator', async () => {
    const { body, validationResult } = require('express-validator');
    const req = { body: input };
    await body('password').isLength({ min: 30 }).withMessage('too short').run(req);
    const result = validationResult(req);
    for (const error of [result.array(), result.mapped(), await failureOf(() => result.throw())])
      checkMasked(error, /too short/, /password/);
  });

  it('class-validator', async () => {
    const { MinLength, validateOrReject } = require('class-validator');
    class SignUp {}
    MinLength(30)(SignUp.prototype, 'password');
    const error = await failureOf(() => validateOrReject(Object.assign(new SignUp(), input)));
    checkMasked(error, /longer than or equal to 30/);
  });

  it('mongoose', async () => {
    const { model, Schema } = require('mongoose');
    for (const [name, password, said] of [
      ['Short', { type: String, minLength: 30 }, /shorter than the minimum/],
      ['Cast', Number, /Cast to Number failed/],
    ]) {
      const User = model(name, new Schema({ email: String, password }));
      checkMasked(await failureOf(() => new User(input).validate()), said);
    }
  });
});

describe('with PostgreSQL', () => {
  let server;
  before(async () => (server = await startPostgres()));
  after(() => server.stop());

  it('pg', async (t) => {
    const client = new (require('pg').Client)(server.address);
    await client.connect();
    t.after(() => client.end());
    await client.query('CREATE TABLE keys (name text NOT NULL, api_key text UNIQUE)');
    const insert = (name) => client.query('INSERT INTO keys VALUES ($1, $2)', [name, SECRET]);
    await insert('a');
    checkMasked(await failureOf(() => insert('b')), /23505/, /already exists/);
    checkMasked(await failureOf(() => insert(null)), /violates not-null constraint/);
  });

  it('sequelize', async (t) => {
    const { DataTypes, Sequelize } = require('sequelize');
    const { user: username, ...address } = server.address;
    const database = new Sequelize({ ...address, username, dialect: 'postgres', logging: false });
    t.after(() => database.close());
    const User = database.define('user', {
      email: { type: DataTypes.STRING, unique: true },
      password: { type: DataTypes.STRING, validate: { len: [1, 20] } },
      reset_token: { type: DataTypes.STRING, unique: true },
    });
    await database.sync();
    await User.create({ email: 'ada@example.com', reset_token: SECRET });
    for (const [work, ...said] of [
      [() => User.create({ email: 'ada@example.com', password: SECRET }), /email must be unique/],
      [() => User.create({ reset_token: SECRET }), /reset_token must be unique/],
      [() => User.create({ password: SECRET.repeat(2) }), /Validation len on password failed/],
      [() => User.bulkCreate([{ email: 'ada@example.com', password: SECRET }]), /ada@example/],
      [() => User.findOne({ where: { password: SECRET, nope: 1 } }), /does not exist/],
    ])
      checkMasked(await failureOf(work), ...said);
  });
});

it('ioredis', async (t) => {
  const Redis = require('ioredis');
  const { address, stop } = await startRedis();
  const client = new Redis(address);
  t.after(() => (client.disconnect(), stop()));
  checkMasked(await failureOf(() => client.auth(SECRET)), /without any password configured/);
  checkMasked(await failureOf(() => client.auth('ada', SECRET)), /WRONGPASS/, /ada/);
  checkMasked(await failureOf(() => client.hello(2, 'AUTH', 'ada', SECRET)), /WRONGPASS/);
});

it('mysql2', async (t) => {
  const server = require('mysql2').createServer((connection) => {
    connection.on('error', () => {});
    connection.serverHandshake({
      protocolVersion: 10,
      serverVersion: '8.0.0',
      connectionId: 1,
      statusFlags: 2,
      characterSet: 8,
      capabilityFlags: 0xffffff ^ 0x820,
    });
    const refuse = () =>
      connection.writeError({ code: 1062, message: "Duplicate entry 'ada' for key 'users.name'" });
    connection.on('query', refuse).on('stmt_execute', refuse).on('stmt_prepare', refuse);
  });
  await once(server.listen(0, host)._server, 'listening');
  t.after(() => server.close());
  for (const [sql, values] of [
    ['INSERT INTO users (name, password) VALUES (?, ?)', ['ada', SECRET]],
    ['UPDATE users SET ?', [{ name: 'ada', password: SECRET }]],
  ]) {
    const { port } = server._server.address();
    const client = await require('mysql2/promise').createConnection({ host, port });
    const error = await failureOf(() => client.query(sql, values));
    client.destroy();
    checkMasked(error, /ER_DUP_ENTRY/, /Duplicate entry 'ada'/);
  }
});

describe('HTTP clients', () => {
  const server = createServer((req, res) => {
    res.writeHead(402, { 'content-type': 'application/json', 'set-cookie': `sid=${SECRET}` });
    res.end(JSON.stringify({ error: 'insufficient_funds', token: SECRET, pad: 'x'.repeat(9000) }));
  });
  before(() => once(server.listen(0, host), 'listening'));
  after(() => server.close().closeAllConnections());
  const headers = { authorization: `Bearer ${SECRET}` };

  for (const [name, post] of Object.entries({
    axios: (url) => require('axios').post(url, { password: SECRET }, { headers, proxy: false }),
    got: async (url) => require('got').default.post(url, { json: { password: SECRET }, headers }),
  }))
    it(name, async () => {
      const { port } = server.address();
      const error = await failureOf(() => post(`http://${host}:${port}/pay?api_key=${SECRET}`));
      // got keeps its response out of sight.
      const why = name === 'got' ? /Payment Required/ : /insufficient_funds/;
      checkMasked(error, /402/, why, new RegExp(`:${port}/pay`), /^(?!.*x{1100})/);
    });
});

it('child_process', async () => {
  const failing = ['-e', 'process.exit(3)', '--'];
  for (const [work, said] of [
    [() => promisify(exec)(`DB_PASSWORD=${SECRET} false --token ${SECRET}`), /Command failed/],
    [() => promisify(execFile)(process.execPath, [...failing, `--password=${SECRET}`]), /"code":3/],
    [() => once(spawn('no-such-tool', ['--api-key', SECRET, '--region', 'eu']), 'exit'), /ENOENT/],
  ])
    checkMasked(await failureOf(work), said);
});
