import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { typeErrors } from '../support/compile';
import { ROOT } from '../support/files';
import { finished, startNode } from '../support/child';

const PRELUDE = `
  import { bind, context, createLogger, job, keys, lazy, log, summary, type Logger } from 'winston-scope';
  declare module 'winston-scope' {
    interface Fields { order_id: string }
    interface AuditEvents { 'invoice.refund': { invoice_id: string } }
  }
  interface User { id: number }
  declare const user: User, thrown: unknown;
  const ctx = context.current(), attempts = context.key<number>('attempts');`;

const RIGHT = [
  `const real: import('winston').Logger = log.child({}).winston; log.trace('m'); const on: boolean = log.isDebugEnabled()`,
  `log.level = 'debug'; log.silent = !log.silent; if (log.silent) log.defaultMeta = { ...log.defaultMeta, a: 1 }`,
  `const app = (await import('fastify')).default({ loggerInstance: log }); app.log.info({ a: 1 }, 'm')`,
  `(await import('express-winston')).logger({ winstonInstance: log.winston })`,
  `(await import('nest-winston')).WinstonModule.createLogger({ instance: log.winston })`,
  `ctx.set(attempts, 1); const n: number = ctx.require(attempts); const id: string | undefined = ctx.get(keys.requestId)`,
  `bind(ctx, { order_id: 'a', other: 1 }); bind({ order_id: undefined }); bind(user)`,
  `log.info('m', { order_id: lazy(() => 'a') }); log.info('m', user); log.info({ message: 'm' })`,
  `log.error('m', thrown); log.error(thrown); log.error('m', new Error(), { a: 1 }); log.info('%d %s', 1, 'a', 2, 3)`,
  `const n: Promise<number> = context.run({}, async () => 1); const s: string = job('j', () => 's')`,
  `const { randomUUID } = await import('node:crypto'); job('j', { generateId: randomUUID }, () => {}); (await import('winston-scope/express')).requestContext({ generateId: randomUUID })`,
  `(await import('winston-scope/express')).requestContext({ generateId: (req) => req.method ?? 'id' })`,
  `const shop = createLogger({ levels: { error: 0, success: 1 }, defaultMeta: { a: 1 }, silent: false }); shop.child({}).named('n').success('m'); shop.log('success', 'm'); const on: boolean = shop.isSuccessEnabled()`,
  `createLogger({ levels: (await import('winston')).config.syslog.levels }).crit('m'); log.on('error', () => {}); log.transports.length`,
  `createLogger({ service: process.env.SERVICE, level: process.env.LEVEL }); job('j', { idHeader: process.env.HEADER }, () => {})`,
  `(await import('express')).default().use((await import('winston-scope/express')).requestContext({ skip: (req) => req.path, fields: (req) => ({ ip: req.ip }) }))`,
  `(await import('winston-scope/nest')).RequestContextModule.forRoot({ skip: (req: import('express').Request) => req.path === '/' })`,
  `const id: string | undefined = ctx.fields.order_id; const other: unknown = ctx.fields.other; log.info('m', ctx.fields)`,
  `log.audit('invoice.refund', { invoice_id: 'i', more: 1 })`,
  `const no = () => {}; const fake: Logger = { error: no, warn: no, info: no, http: no, verbose: no, debug: no, silly: no, child: () => fake }`,
];

const WRONG = [
  `createLogger({ levels: { error: 0, success: 1 } }).sucess('m')`,
  `createLogger({ levels: (await import('winston')).config.syslog.levels }).sucess('m')`,
  `log.silent = 'yes'`,
  `log.defaultMeta = { order_id: 7 }`,
  `ctx.set(attempts, 'one')`,
  `ctx.set(keys.requestId, 1)`,
  `const n: number = ctx.get(attempts)`,
  `ctx.fields.a = 1`,
  `const n: number | undefined = ctx.fields.order_id`,
  `(await import('winston-scope/express')).requestContext({ skip: (req) => req.paht })`,
  `bind(ctx, { order_id: 7 })`,
  `context.run({ order_id: 7 }, () => {})`,
  `summary.bind({ order_id: 7 })`,
  `log.child({ order_id: 7 })`,
  `log.info('m', { order_id: 7 })`,
  `log.info('m', { order_id: lazy(() => 7) })`,
  `log.info({ order_id: 7 }, 'm')`,
  `log.error('m', new Error(), { order_id: 7 })`,
  `log.audit('auth.login', { actor: 'ada' })`,
  `log.audit('unknown', {})`,
];

it.each([false, true])(
  'compiles what is right, and refuses each value of the wrong type (exactOptionalPropertyTypes: %s)',
  (exactOptionalPropertyTypes) => {
    const right = RIGHT.map((code) => `{ ${code}; }`);
    // TypeScript reports a directive that has no error to excuse.
    const wrong = WRONG.map((code) => `// @ts-expect-error\n{ ${code}; }`);
    expect(
      typeErrors(
        { 'types.mts': [PRELUDE, ...right, ...wrong].join('\n') },
        { exactOptionalPropertyTypes },
      ),
    ).toEqual([]);
  },
);

it('has no `any` in its declarations', () => {
  const files = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((file) =>
    file.endsWith('.d.ts'),
  );
  const code = (file) =>
    readFileSync(join(ROOT, 'dist', file), 'utf8').replace(/\/\*[^]*?\*\//g, '');
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter((file) => /\bany\b/.test(code(file)))).toEqual([]);
});

it('lints an import that runs up the layout, or along a row', async () => {
  const script = `new (require('eslint').ESLint)()
    .lintText("import '../logger/log';\\nimport '../transport/queue';\\nimport '..';\\nimport '../values/data';", { filePath: 'lib/context/key.ts' })
    .then(([{ messages }]) => console.log(messages.map(({ line, ruleId }) => line + ruleId).join()))`;
  const { stdout } = await finished(startNode(['-e', script]));
  expect(stdout.trim().split(',')).toEqual([1, 2, 3].map((line) => `${line}no-restricted-imports`));
});
