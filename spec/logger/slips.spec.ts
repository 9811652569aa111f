import { existsSync } from 'node:fs';
import { join } from 'node:path';
import winston from 'winston';
import { annotate, context, createLogger, job, log, span, summary } from 'winston-scope';
import { requestContext } from 'winston-scope/express';
import { propagate } from 'winston-scope/propagation';
import { runScript } from '../support/child';
import { scratch } from '../support/files';
import { collector, testLogger, watchLog } from '../support/lines';

const none = () => undefined;

describe('an argument that would be ignored is reported once, and nothing throws', () => {
  it.each([
    ['job(name, options, fn)', () => job('j', none, { fields: { a: 1 } })],
    ['{ from: inject() }', (ctx) => job('j', { from: ctx }, none)],
    ["'/health'", () => requestContext({ skip: ['health'] })],
    ['span(name, fn)', () => span('s', none, { a: 1 })],
    ["log.named('db')", () => log.child('db').info('m')],
    ['log.named(name).child(fields)', () => log.named('db', { a: 1 })],
    ['ctx.set() takes a key', (ctx) => ctx.set('name', 7)],
    ['ctx.get() takes a key', (ctx) => ctx.get('name')],
    ['ctx.child({ name: value })', (ctx) => context.enter(ctx.child('db'), () => log.info('m'))],
    ['summary.bind({ name: value })', () => summary.bind('name', 7)],
    ['annotate(error, { name: value })', () => annotate(new Error('e'), 'name', 7)],
    ['await log.flush({ timeoutMs })', () => log.flush(none)],
    ['await log.close({ timeoutMs })', () => log.close(2000)],
  ])('%s', (fix, slip) => {
    const { faults, lines } = watchLog();
    job('outer', (ctx) => [slip(ctx), slip(ctx)]);
    expect(faults).toMatchObject([{ code: 'misuse', message: expect.stringContaining(fix) }]);
    expect(lines().filter((line) => 'undefined' in line || '0' in line)).toEqual([]);
  });

  it("to the logger's own onFault, and not where nothing is lost", async () => {
    const { log, faults } = testLogger();
    for (const nothing of [undefined, null, false]) log.child(nothing);
    ['a', 'b'].map(log.named);
    for (const ofListener of ['SIGTERM', 0, 143]) await log.flush(ofListener);
    expect(faults).toEqual([]);
    log.child('db');
    expect(faults).toHaveLength(1);
  });
});

it('ctx.require says that it takes a key', () => {
  expect(() => context.current().require('name')).toThrow(/"name".*context\.key/);
});

it.each([
  ['console', "output: 'stdout'"],
  ['STDERR', "output: 'stderr'"],
  ['false', 'output: false'],
  ['pretty', '"style"'],
  ['undefined', "output: 'app.log'"],
  ['./console', undefined],
])('output: %j is still a file, and the report says %s', async (output, fix) => {
  const folder = scratch();
  const { stderr } = await runScript(
    `process.chdir(${JSON.stringify(folder)}); configure({ output: '${output}' }); log.info('m');`,
  );
  expect(existsSync(join(folder, output))).toBe(true);
  expect(stderr).toEqual(fix ? expect.stringContaining(fix) : '');
});

it('a transport as the output is reported', () => {
  const { faults } = testLogger({ output: collector() });
  expect(faults).toMatchObject([{ message: expect.stringContaining('transports: [transport]') }]);
});

describe('a wrong option is answered with the one that was meant', () => {
  it.each([
    [createLogger, { format: 'json' }, "Use style: 'json'."],
    [createLogger, { format: 'ECS' }, "Use schema: 'ecs'."],
    [createLogger, { style: winston.format.json() }, 'Use the option "format"'],
    [createLogger, { levle: 'info' }, 'Did you mean "level"?'],
    [createLogger, { transport: [] }, 'Did you mean "transports"?'],
    [createLogger, { default_meta: {} }, 'Did you mean "defaultMeta"?'],
    [createLogger, { serialisrs: [] }, 'Did you mean "serializers"?'],
    [createLogger, { base: {} }, 'Did you mean "fields"? It takes a plain object.'],
    [createLogger, { redact: { censor: '*' } }, 'Did you mean "replace"? It takes a function.'],
    [createLogger, { skip: ['/health'] }, 'Give it to requestContext().'],
    [requestContext, { exclude: ['/health'] }, 'Did you mean "skip"?'],
    [requestContext, { genReqId: none }, 'Did you mean "generateId"?'],
    [requestContext, { header: 'x-id' }, 'Did you mean "idHeader"?'],
    [requestContext, { level: 'debug' }, 'Did you mean "logLevel"?'],
    [requestContext, { service: 'orders' }, 'Give it to configure().'],
    [propagate, { hosts: ['127.0.0.1'] }, 'Did you mean "to"?'],
    [(options) => job('j', options, none), { carrier: {} }, 'Did you mean "from"?'],
  ])('case %#', (take, options, fix) => {
    expect(() => take(options)).toThrow(fix);
  });

  it.each(['banana', 'id', 'constructor'])('and %j, which is like none, with them all', (name) => {
    expect(() => requestContext({ [name]: 1 })).toThrow(/Use one of: logger, idHeader/);
  });
});
