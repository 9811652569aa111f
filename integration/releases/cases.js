// Generates small programs from a seed. Each part is source text, so a failure can print it.
// The names that the parts use, such as `failure` and `Money`, are in run-cases.js.

/** Each `#` in a part becomes a number of its own, so `mark#` can be found again in a line. */
const MARK = /mark\d{6}/g;

/** A part that release 0.1 does not have. */
const since02 = (source) => ({ source, since: '0.2' });

const words = (text) => text.split(' ');

const NAMES = {
  plain: words('id total user order items note row status host größe 名前 a.b max_tokens'),
  clashing: words(
    'level message timestamp error err args stack request_id trace_id span_id service logger ' +
      'field_level name log_type outcome duration_ms method path __proto__ constructor',
  ),
  secret: words(
    'password db_password accessToken X-API-KEY authorization cookie secret jwt ' +
      'passwords STRIPE_KEY cvv nextPageToken',
  ),
  // The `redact` options below name these.
  usersOwn: words('ssn SSN user_ssn email useremail workEmail is_minor pin card_pin hairpin card'),
};

const SCALARS = [
  ...Array(8).fill(`'mark#'`),
  ...words(`7 -0 1.5 1e21 NaN -Infinity true false null undefined '' 12n Symbol('s')`),
  `'Grüße, 世界 🙂'`,
  String.raw`'two\nrows \u001b[31m \u202e \ud800 "quoted" \\'`,
  `'postgres://app:mark#@db.example/shop'`,
  `'/a?token=mark#&page=2'`,
  `'ssn=mark#&pin=mark#&page=2'`,
  `'{"email":"mark#","password":"mark#"}'`,
  `'Bearer mark#Abcdefghijklmnop'`,
  `'password: mark#'`,
  `'4242424242424242'`,
];

const OBJECTS = [
  'new Date(0)',
  'new Date(NaN)',
  '/a+/g',
  `new URL('https://ada:mark#@shop.example/a?b=1')`,
  `new URLSearchParams('a=1&a=2&token=mark#&ssn=mark#')`,
  `new Headers({ accept: '*/*', cookie: 'mark#', email: 'mark#' })`,
  `Buffer.from('abcdefghijklmnopqrstuvwxyz')`,
  'new Uint16Array([1, 2])',
  'function save() {}',
  'Promise.resolve()',
  'new WeakMap()',
  'new Money(2150)',
  'new Vault()',
  'cycle()',
  'unreadable()',
  `({ toJSON() { throw new Error('no JSON') } })`,
  `lazy(() => { throw new Error('no value') })`,
  `({ users: [{ id: 7, email: 'mark#' }, { id: 8, email: 'mark#' }] })`,
  `({ name: 'password', value: 'mark#' })`,
  '[]',
  '({})',
];

const HUGE = [
  `'ab '.repeat(30_000)`,
  `'é🙂'.repeat(400)`,
  'Array.from({ length: 1200 }, (_, at) => at)',
  `Object.fromEntries(Array.from({ length: 1100 }, (_, at) => ['n' + at, at]))`,
  'nested(25)',
];

const MESSAGES = [
  `'order placed'`,
  `'order placed'`,
  `'could not save:'`,
  `''`,
  `'Bestellung geprüft ✓'`,
  String.raw`'two\nrows'`,
  `'cannot reach amqp://app:mark#@mq.example'`,
  `'sent ssn=mark#'`,
  `'password:'`,
];

const TEMPLATES = [
  'took %d ms',
  'took %dms',
  'hello %s',
  '%s and %s',
  'got %j',
  'got %o',
  'got %O',
  '%i of %f',
  '100%% of %s',
  '20%off',
  'at 50%',
  '用户%s登录',
  '用户%j登录',
  'é%oü',
  '«%j» 🙂%d🙂',
].map((text) => `'${text}'`);

const METHODS = [
  ...words('info( info( info( info( warn( error( error( http( debug( fatal('),
  `log('warn', `,
  since02('trace('),
  since02('winston.info('),
];

const REDACT = [
  `['ssn']`,
  `['email', 'is_minor']`,
  `['pin', 'user.id']`,
  `['message', 'name']`,
  `({ keys: ['ssn', 'email', 'card', 'total'] })`,
  `({ paths: ['*.users.*.email', 'users.*.email', 'order.*', 'note'] })`,
  `({ paths: ['*.ssn', 'error.code', 'args.0', 'items.1'] })`,
  `({ allow: ['accessToken', 'user.password', 'cookie'] })`,
  `({ keys: ['ssn'], allow: ['user_ssn'] })`,
  `(key, value) => (key === 'card' || key === 'id' ? '[REDACTED]' : value)`,
  `({ keys: ['pin'], replace: (key, value, path) => (key === 'email' ? 'at ' + path : value) })`,
  `(key, value) => { if (key === 'ssn') throw new Error('no rule'); return value }`,
  'false',
  since02('({ shapes: false })'),
];

/** Each option, with the share of the cases that set it, and its values. */
const OPTIONS = {
  style: [0.25, [`'logfmt'`, `'logfmt'`, `'pretty'`]],
  schema: [
    0.25,
    [`'ecs'`, `'gcp'`, `'datadog'`, `{ timestamp: 'ts', id: 'ids.own', '*': 'fields' }`],
  ],
  level: [0.3, [`'silly'`, `'debug'`, `'warn,db=debug'`]],
  service: [0.2, [`'orders'`]],
  strictFields: [0.1, ['true']],
  serializers: [0.2, ['[[Money, (money) => ({ euros: money.cents / 100 })]]']],
  limits: [0.15, ['{ depth: 2 }', '{ entries: 3 }', '{ stringBytes: 64 }', '{ lineBytes: 1024 }']],
};

const FORMATS = [
  '',
  '',
  'format.json()',
  'format.printf((info) => `${info.level}: ${info.message}`)',
  'format.combine(format.errors({ stack: true }), format.json())',
  'format.splat()',
  `format.label({ label: 'shop' })`,
  `format((info) => Object.assign(info, { added: { password: 'mark#', ssn: 'mark#' } }))()`,
  `format((info) => info.level !== 'warn' && info)()`,
];

class Generator {
  marks = 100_000;

  constructor(release, seed) {
    this.release = release;
    this.state = seed;
  }

  /** A number from 0 up to 1, by Park and Miller's generator. */
  random() {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return this.state / 2_147_483_647;
  }

  chance(share) {
    return this.random() < share;
  }

  /** One of the parts that the release has. A part that is a function makes its source. */
  pick(parts) {
    const usable = parts.filter((part) => !part.since || part.since <= this.release);
    const part = usable[Math.floor(this.random() * usable.length)];
    const source = part.source ?? part;
    return (typeof source === 'function' ? source() : source).replace(/#/g, () => this.marks++);
  }

  list(most, make) {
    return Array.from({ length: 1 + Math.floor(this.random() * most) }, make).join(', ');
  }

  name() {
    const { plain, clashing, secret, usersOwn } = NAMES;
    return this.pick(
      [plain, plain, clashing, secret, usersOwn].map((names) => () => this.pick(names)),
    );
  }

  fields(depth = 0) {
    // In brackets, `__proto__` is an ordinary name.
    return `({ ${this.list(4 - depth, () => `['${this.name()}']: ${this.value(depth + 1)}`)} })`;
  }

  error(depth = 0) {
    const message = this.pick([`'disk is full'`, `''`, `'no entry to /a?token=mark#'`]);
    return this.pick([
      () => `new Error(${message})`,
      () => `failure(${message}, { code: 'E_FULL' })`,
      () => `failure(${message}, ${this.fields(2)})`,
      () => `new TypeError(${message}, { cause: ${this.error(depth + 1)} })`,
      () => `new Error(${message}, { cause: ${this.value(depth + 2)} })`,
      () => `new AggregateError([${this.error(depth + 1)}], ${message})`,
      () => `annotate(new RangeError(${message}), ${this.fields(2)})`,
      () => `new Refusal(${message})`,
    ]);
  }

  value(depth = 0) {
    if (depth > 2 || this.chance(0.55)) return this.pick(SCALARS);
    if (this.chance(0.03)) return this.pick(HUGE);
    if (this.chance(0.3)) return this.pick(OBJECTS);
    const inner = () => this.value(depth + 1);
    return this.pick([
      () => this.fields(depth),
      () => this.fields(depth),
      () => this.fields(depth),
      () => this.error(depth),
      () => `[${this.list(4, inner)}]`,
      () => `new Set([${this.list(2, inner)}])`,
      () => `new Map(Object.entries(${this.fields(depth)}))`,
      () => `new Map([[1, ${inner()}]])`,
      () => `lazy(() => ${inner()})`,
      () => `({ hidden: 'mark#', toJSON: () => ${inner()} })`,
      () => `new Model(${this.fields(depth)})`,
    ]);
  }

  arguments() {
    const message = this.pick(MESSAGES);
    return this.pick([
      () => message,
      () => `${message}, ${this.fields()}`,
      () => `${message}, ${this.fields()}`,
      () => `${message}, ${this.fields()}`,
      () => `${message}, ${this.error()}`,
      () => `${message}, ${this.error()}, ${this.fields()}`,
      () => `${message}, ${this.list(3, () => this.value())}`,
      () => `${message}, lazy(() => ${this.fields()})`,
      () => this.error(),
      () => `${this.error()}, ${this.fields()}`,
      () => `${this.error()}, ${message}`,
      () => `${this.fields()}, ${message}`,
      () => `{ message: ${message}, ...${this.fields()} }`,
      () => this.pick(['', () => this.value(), () => this.fields()]),
      () => `${this.pick(TEMPLATES)}, ${this.list(2, () => this.value())}`,
      () => `${this.pick(TEMPLATES)}, ${this.list(2, () => this.value())}, ${this.fields()}`,
    ]);
  }

  call() {
    if (this.chance(0.03)) return `log.audit('auth.login', ${this.fields()})`;
    return `log.${this.pick(METHODS)}${this.arguments()})`;
  }

  options() {
    const options = Object.entries(OPTIONS)
      .filter(([, [share]]) => this.chance(share))
      .map(([name, [, values]]) => `${name}: ${this.pick(values)}`);
    if (this.chance(0.15)) options.push(`fields: ${this.fields(2)}`);
    if (this.chance(0.35)) options.push(`format: watched(${this.pick(FORMATS)})`);
    return `{ ${options.join(', ')} }`;
  }

  child() {
    return this.pick([
      'log',
      'log',
      'log',
      `log.named('db')`,
      () => `log.child(${this.fields(1)})`,
      () => `log.child(${this.fields(2)}).named('db').child(${this.fields(2)})`,
      `log.child(new Model({ tenant: 'acme' }))`,
      since02(() => `log.child(${this.fields(2)}, { redact: ['ssn', 'user.id'] })`),
      since02(
        `log.child({}, { msgPrefix: '[db] ', serializers: { user: (user) => typeof user } })`,
      ),
      since02(() => `Object.assign(log.child({}), { defaultMeta: ${this.fields(2)} })`),
    ]);
  }

  context() {
    return this.pick([
      'calls()',
      'calls()',
      'calls()',
      () => `context.run(${this.fields(1)}, calls)`,
      () => `context.run(${this.fields(2)}, () => { bind(${this.fields(2)}); return calls() })`,
      () => `job('import', { from, logger: root, fields: ${this.fields(2)} }, calls)`,
      `job('import', { from, logger: root, debugOnError: true }, () => span('step', calls))`,
      `job('refresh token', { from, logger: root }, () => { summary.count('received'); return calls() })`,
      `calls().then(() => plainWinston('debug', transport).debug('from winston'))`,
    ]);
  }

  /** A logger, a child of it and a context, in which several calls are made. */
  case() {
    return {
      options: this.options(),
      redact: this.chance(0.5) ? this.pick(REDACT) : 'undefined',
      child: this.child(),
      context: this.context(),
      calls: Array.from({ length: 4 }, () => this.call()),
    };
  }
}

/** The same cases for the same arguments. They use only what `release` has. */
function generateCases(release, seed, count) {
  const generator = new Generator(release, seed);
  return Array.from({ length: count }, () => generator.case());
}

module.exports = { MARK, NAMES, generateCases };
