// Query logs and errors of real database libraries: a secret column's parameter is in no line, and
// the other parameters stay readable.
process.env.FORCE_COLOR = '1'; // TypeORM's default logger, as on a terminal.
delete process.env.NO_COLOR;
const assert = require('node:assert/strict');
const { after, before, describe, it } = require('node:test');
const { and, DefaultLogger, eq, inArray } = require('drizzle-orm');
const { drizzle } = require('drizzle-orm/node-postgres');
const { pgTable, text } = require('drizzle-orm/pg-core');
const knex = require('knex');
const { Client } = require('pg');
const { DataTypes, Sequelize } = require('sequelize');
const { DataSource, EntitySchema, In } = require('typeorm');
const { captureConsole, configure, log } = require('winston-scope');
const { startPostgres } = require('../requests/databases');

// Every secret starts so, and none has a shape that gives it away.
const SECRET = 'tr0ub';
const user = (name) => ({
  email: `${name.toLowerCase()}@example.com`,
  password_hash: `${SECRET}-h${name.length}`,
  name,
  resetToken: `${SECRET}-t${name.length}`,
});
const [ada, grace, barbara] = ['Ada', 'Grace', 'Barbara'].map(user);
const HARMLESS = /\w+@example\.com|Ada|Grace|Barbara/g;
const columns = (make) => Object.fromEntries(Object.keys(ada).map((key) => [key, make(key)]));

// Each starts with Ada in the table.
const WORKING = {
  insert: (db) => db.insert(grace),
  'insert of several': (db) => db.insert([grace, barbara]),
  update: (db) => db.update({ password_hash: grace.password_hash, name: 'Grace' }, ada.email),
  'select by =': (db) => db.select(ada.resetToken, ada.email),
  'select by IN': (db) => db.selectIn([ada.resetToken, grace.resetToken], ada.email),
  upsert: (db) => db.upsert({ ...grace, email: ada.email }),
};
const FAILING = {
  'unique violation': (db) => db.insert({ ...grace, resetToken: ada.resetToken }),
  'value too long': (db) => db.insert({ ...grace, name: 'Grace Brewster Murray Hopper' }),
};
const ALL = { ...WORKING, ...FAILING };

const asArguments = (sql, params) => log.info(sql, params);
const asFields = (sql, params) => log.info('query', { sql, params });
const typeormLogger = (write) => ({
  logger: {
    logQuery: write,
    logQueryError: (error, sql, params) => log.error(error, { sql, params }),
  },
});

// `logs` has the options of each way to log queries. `echoes` names the statements whose secret a
// way shows when masking is off, where that is not all of them.
const LIBRARIES = {
  TypeORM: {
    logs: {
      'default logger': { logging: true },
      'simple-console': { logging: true, logger: 'simple-console' },
      'formatted-console': { logging: true, logger: 'formatted-console' },
      arguments: typeormLogger(asArguments),
      fields: typeormLogger(asFields),
    },
    echoes: { 'error.message': [] },
    async open({ user: username, ...address }, options) {
      const entity = new EntitySchema({
        name: 'users',
        columns: columns((key) => ({ type: 'text', primary: key === 'email' })),
      });
      const settings = { ...address, username, type: 'postgres', entities: [entity], ...options };
      const source = await new DataSource(settings).initialize();
      const users = source.getRepository(entity);
      return {
        insert: (rows) => users.insert(rows),
        update: (values, email) => users.update({ email }, values),
        select: (resetToken, email) => users.findBy({ resetToken, email }),
        selectIn: (tokens, email) => users.findBy({ resetToken: In(tokens), email }),
        upsert: (row) => users.upsert(row, ['email']),
        close: () => source.destroy(),
      };
    },
  },

  Drizzle: {
    logs: {
      'default logger': { logger: true },
      writer: { logger: new DefaultLogger({ writer: { write: (line) => log.info(line) } }) },
      arguments: { logger: { logQuery: asArguments } },
      fields: { logger: { logQuery: asFields } },
    },
    open(connection, options) {
      const db = drizzle({ connection, ...options });
      const users = pgTable('users', columns(text));
      const find = (test, email) =>
        db
          .select()
          .from(users)
          .where(and(test, eq(users.email, email)));
      return {
        insert: (rows) => db.insert(users).values(rows),
        update: (values, email) => db.update(users).set(values).where(eq(users.email, email)),
        select: (token, email) => find(eq(users.resetToken, token), email),
        selectIn: (tokens, email) => find(inArray(users.resetToken, tokens), email),
        upsert: (row) =>
          db.insert(users).values(row).onConflictDoUpdate({ target: users.email, set: row }),
        close: () => db.$client.end(),
      };
    },
  },

  Knex: {
    logs: {
      debug: { debug: true, log: { enableColors: false } },
      'debug in colour': { debug: true, log: { enableColors: true } },
      'debug to a function': { debug: true, log: { debug: (query) => log.debug(query) } },
      'query event': { on: ['query', (query) => log.info('query', query)] },
      arguments: { on: ['query', ({ sql, bindings }) => asArguments(sql, bindings)] },
      fields: { on: ['query', ({ sql, bindings }) => asFields(sql, bindings)] },
      'query-error event': {
        on: ['query-error', (error, query) => log.error('failed', { error, query })],
      },
    },
    echoes: {
      error: ['unique violation'],
      'error.message': [],
    },
    open(connection, { on, ...options }) {
      const db = knex({ client: 'pg', connection, ...options });
      if (on) db.on(...on);
      return {
        insert: (rows) => db('users').insert(rows),
        update: (values, email) => db('users').where({ email }).update(values),
        select: (resetToken, email) => db('users').where({ resetToken, email }),
        selectIn: (tokens, email) => db('users').whereIn('resetToken', tokens).where({ email }),
        upsert: (row) => db('users').insert(row).onConflict('email').merge(),
        close: () => db.destroy(),
      };
    },
  },

  Sequelize: {
    logs: {
      'default logger': {},
      'default logger with parameters': { logQueryParameters: true },
      message: { logging: (sql) => log.info(sql) },
      'message with parameters': { logging: (sql) => log.info(sql), logQueryParameters: true },
      'message and options': { logging: (...args) => log.info(...args) },
    },
    echoes: {
      // These have their values in the statement.
      'default logger': ['insert of several', 'select by =', 'select by IN'],
      message: ['insert of several', 'select by =', 'select by IN'],
      'error.message': [],
    },
    open({ user: username, ...address }, options) {
      const db = new Sequelize({ ...address, username, dialect: 'postgres', ...options });
      const users = db.define(
        'user',
        columns((key) => ({ type: DataTypes.TEXT, primaryKey: key === 'email' })),
        { timestamps: false },
      );
      const find = (resetToken, email) => users.findAll({ where: { resetToken, email } });
      return {
        insert: (rows) => (Array.isArray(rows) ? users.bulkCreate(rows) : users.create(rows)),
        update: (values, email) => users.update(values, { where: { email } }),
        select: find,
        selectIn: find,
        upsert: (row) => users.upsert(row),
        close: () => db.close(),
      };
    },
  },
};

const ERROR_LOGS = {
  error: (error) => log.error('failed', error),
  'error.message': (error) => log.error(error.message),
};

let server, client;
before(async () => {
  server = await startPostgres();
  await (client = new Client(server.address)).connect();
  await client.query(`CREATE TABLE users (
    email text PRIMARY KEY, password_hash text, name varchar(20), "resetToken" text UNIQUE)`);
});
after(() => client.end().then(server.stop));

/** The lines that one statement causes, as JSON. */
async function linesOf({ open, options, statement, onError }, redact) {
  await client.query('DELETE FROM users');
  await client.query('INSERT INTO users VALUES ($1, $2, $3, $4)', Object.values(ada));
  const lines = [];
  const onLine = (line) => lines.push(JSON.stringify(line));
  configure({ output: false, level: 'debug', redact, onLine });
  const restoreConsole = captureConsole();
  let db;
  try {
    db = await open(server.address, options);
    const run = async () => ALL[statement](db);
    if (statement in WORKING) await run();
    else await run().then(() => assert.fail('it did not fail'), onError);
  } finally {
    await db?.close();
    restoreConsole();
  }
  return lines;
}

async function check(scene, echoes) {
  const plain = await linesOf(scene, false);
  const masked = await linesOf(scene, true);
  assert.equal(plain.join().includes(SECRET), echoes, `without masking: ${plain}`);
  assert.equal(masked.length, plain.length);
  for (const [index, line] of masked.entries()) {
    assert.ok(!line.includes(SECRET), `a secret is in ${line}`);
    for (const value of plain[index].match(HARMLESS) ?? [])
      assert.ok(line.includes(value), `${value} is not in ${line}`);
  }
}

for (const [library, { logs, echoes = {}, open }] of Object.entries(LIBRARIES))
  describe(library, () => {
    const test = (way, statement, scene) =>
      it(`${way}: ${statement}`, () =>
        check({ open, statement, ...scene }, echoes[way]?.includes(statement) ?? true));

    for (const [way, options] of Object.entries(logs))
      for (const statement of Object.keys(way === 'query-error event' ? FAILING : ALL))
        test(way, statement, { options, onError: () => {} });

    for (const [way, onError] of Object.entries(ERROR_LOGS))
      for (const statement of Object.keys(FAILING))
        test(way, statement, { options: { logging: false }, onError });
  });
