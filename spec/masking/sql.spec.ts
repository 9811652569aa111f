import { lineOf } from '../support/lines';
import { MASK, rowOf } from './samples';

// `S` is a secret and `h` is harmless. The real libraries' output is in the integration tests.
const S = 'tr0ub4dor';
const STATEMENTS = [
  ['update users set password = $1, name = $2 where id = $3', [S, 'h', 'h']],
  ['update users set "name"=$2,"password_hash"=$1', [S, 'h']],
  ['select * from t where token IN ($1, $2) and id = $3', [S, S, 'h']],
  ['select * from t where token not in (?, ?) limit ?', [S, S, 'h']],
  ['select * from t where t.token <> ? or name like ? or token like ?', [S, 'h', S]],
  ['select * from t where token = ANY($2::text[]) and id = $1', ['h', S]],
  ['select * from t where lower(token) = lower($1) and id = $2', [S, 'h']],
  ['select * from t where (id, token) in (($1, $2), ($3, $4))', ['h', S, 'h', S]],
  ['select * from t where token in (select t from u where id = $1) and pwd = $2', ['h', S]],
  ['update t set password = case when id = ? then ? else ? end, a = ?', ['h', S, S, 'h']],
  ['insert into t (a, password) values (?, crypt(?, x)), (?, ?)', ['h', S, 'h', S]],
  ['insert into t (a, token) select $1, $2 where id = $3', ['h', S, 'h']],
  ['INSERT INTO [t] ([a], [token]) VALUES (@0, @1)', ['h', S]],
  ['update t set a = :1, token = :2', ['h', S]],
  ['insert into [t] ([a], [token]) output inserted.id values (@p0, @p1)', ['h', S]],
  ['update ?? set password = ? where id = ?', ['h', S, 'h']],
  [
    'insert into t (a, pwd) select ? as a, ? as pwd union all select ? as a, ? as pwd',
    ['h', S, 'h', S],
  ],
  ['update t set a = $slonik_1, token = $slonik_2', ['h', S]],
  ['with u as (insert into t (end, token) values ($1, $2)) select $3', ['h', S, 'h']],
  ['update t set a = ARRAY [1], b = $1, token = $2', ['h', S]],
];
const WAYS = {
  'one argument': (sql, values) => [sql, values],
  'an argument each': (sql, values) => [sql, ...values],
  'arguments after a message': (sql, values) => ['query', sql, values],
  fields: (sql, params) => ['query', { sql, params }],
  'a field beside the message': (sql, bindings) => [sql, { bindings }],
  'a nested object': (text, values) => ['query', { query: { text, values } }],
  'a comment': (sql, values) => [`query: ${sql} -- PARAMETERS: ${JSON.stringify(values)}`],
  'a row of its own': (sql, values) => [new Error(`Failed query: ${sql}\nparams: ${values}`)],
  placeholders: (sql, values) => ['%s %j', sql, values],
  JSON: (sql, params) => [JSON.stringify({ sql, params })],
};

describe.each(Object.entries(WAYS))('parameters as %s', (_way, toArguments) => {
  it.each(STATEMENTS)('%s', (sql, values) => {
    const args = toArguments(
      sql,
      values.map((value, at) => `${value}-${at}`),
    );
    const row = rowOf(args);
    expect(row).not.toContain(S);
    values.forEach((value, at) => value === S || expect(row).toContain(`h-${at}`));
    expect(row.replaceAll('\\', '')).toContain(sql);
  });
});

it.each([
  [
    "select 1 where token in ('a', 'b') and n = 'c'",
    `select 1 where token in ('${MASK}', '${MASK}') and n = 'c'`,
  ],
  ['update t set token = EXCLUDED.token', 'update t set token = EXCLUDED.token'],
  ['select done token=abc took 15 ms', `select done token=${MASK} took 15 ms`],
  [
    'Failed query: update t set pwd = $1, a = $2\nparams: x,y,z',
    `Failed query: update t set pwd = $1, a = $2\nparams: ${MASK},z`,
  ],
])('the text %s', (text, masked) => {
  expect(lineOf([text]).message).toBe(masked);
});

it.each([
  `INSERT INTO t (doc, password) VALUES ('{"values":[1]}','${S}')`,
  `Couldn't select a shard, won't run INSERT INTO t (a, password) VALUES (1,'${S}')`,
  `Delete from cache failed, password=@${S}`,
  `Failed to update config, set password=$${S}`,
  `SELECT a FROM t WHERE password_hash IN ( N'${S}' )`,
  `Failed query: insert into u (a, password) values ($1, $2)\nparams: ["x"],${S}`,
])('masks the secret in %s', (text) => {
  expect(rowOf([text])).not.toContain(S);
});

it('reads a getter among the parameters once', () => {
  const get = jest.fn(() => S);
  const params = Object.defineProperty([], 0, { get, enumerable: true });
  expect(lineOf(['m', { sql: 'select 1 where token = ?', params }]).params).toEqual([MASK]);
  expect(get).toHaveBeenCalledTimes(1);
});

it('masks named parameters and batches, and leaves null', () => {
  const sql = 'update t set password = :p where id = :q';
  expect(lineOf(['m', { sql, params: { p: S, q: 1 } }]).params).toEqual({ p: MASK, q: 1 });
  const batch = {
    sql: 'insert into t (token, a) values (?, ?)',
    params: [
      [S, 1],
      [null, 2],
      [S, 3],
    ],
  };
  expect(lineOf(['m', batch]).params).toEqual([
    [MASK, 1],
    [null, 2],
    [MASK, 3],
  ]);
});
