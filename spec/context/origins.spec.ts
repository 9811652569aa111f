import { setImmediate as tick } from 'node:timers/promises';
import { annotate, bind, context, job, log, span } from 'winston-scope';
import { watchLog } from '../support/lines';

const caught = async (fn) => {
  try {
    await fn();
  } catch (error) {
    return error;
  }
};

describe('error.context', () => {
  it.each([
    ['run', (fn) => context.run({}, fn)],
    ['span', (fn) => span('s', fn)],
    ['job', (fn) => job('j', fn)],
  ])('shows what the line lacks, after the error left a %s', async (_name, within) => {
    const { last } = watchLog();
    const error = Object.freeze(new Error('e'));
    await context.run({ shared: 1 }, async () => {
      const fail = async () => {
        bind({ shared: 1, row: 7, password: 'p' });
        throw error;
      };
      log.error(await caught(() => within(fail)));
    });
    expect(last().error.context).toMatchObject({ row: 7, password: '[REDACTED]' });
    expect(last().error.context).not.toHaveProperty('shared');
  });

  it('comes from the innermost context, also for a cause that crossed a job', async () => {
    const { last } = watchLog();
    const fail = () => {
      throw annotate(new Error('inner'), { sku: 'x' });
    };
    await context.run({}, async () => {
      const error = await caught(() =>
        job('j', async () => {
          const cause = await caught(() =>
            context.run({ a: 1 }, () => context.run({ b: 2 }, fail)),
          );
          throw new Error('outer', { cause });
        }),
      );
      log.error(error);
    });
    expect(last().error.cause.context).toMatchObject({ a: 1, b: 2, sku: 'x' });
    expect(last().error.context).not.toHaveProperty('a');
  });

  it("never shows another unit's fields when one error fails many", async () => {
    const { lines } = watchLog();
    const shared = new Error('cached');
    const work = (user) =>
      job('j', async () => {
        await caught(() => context.run({ user }, () => Promise.reject(shared)));
        await tick();
        log.error('failed', shared, { expected: user });
      });
    await Promise.all([work('a'), work('b')]);
    job('untouched', () => log.error('failed', shared));
    const failures = lines().filter((line) => line.message === 'failed');
    expect(failures.map((line) => line.error.context?.user)).toEqual(['a', 'b', undefined]);
  });

  it("keeps an error's own context property beside ours", () => {
    const { last } = watchLog();
    log.error(annotate(Object.assign(new Error('e'), { context: 'own' }), { a: 1 }));
    expect(last().error).toMatchObject({ context: { a: 1 }, field_context: 'own' });
  });
});

describe('one cached rejection that fails two jobs', () => {
  it.each([
    ['outside any context', (fn) => fn()],
    ['in the context that started both', (fn) => context.run({}, fn)],
  ])("is never logged with the other's fields, %s", async (_name, within) => {
    const { lines } = watchLog();
    const cached = tick().then(() => Promise.reject(new Error('cached')));
    const work = (tenant) =>
      job('j', { fields: { tenant } }, () => cached).catch((error) =>
        log.error('failed', error, { own: tenant }),
      );
    await within(() => Promise.all([work('a'), work('b')]));
    const failures = lines().filter((line) => line.message === 'failed');
    expect(failures.map(({ own, error }) => error.context?.tenant ?? own)).toEqual(['a', 'b']);
  });
});

it("shows no other job's fields on a shared cause", async () => {
  const { last } = watchLog();
  const cause = new Error('cached');
  await caught(() => job('a', { fields: { tenant: 'a' } }, () => Promise.reject(cause)));
  log.error(await caught(() => job('b', () => Promise.reject(new Error('b', { cause })))));
  expect(last().error.cause).toEqual({ name: 'Error', message: 'cached', stack: cause.stack });
});

it('shows no context the fields of another that met the same cached rejection', async () => {
  const { lines } = watchLog();
  let cached;
  const load = () =>
    (cached ??= span('load', () =>
      context.run({ row: 1 }, () => Promise.reject(new Error('down'))),
    ));
  await job('import', async () => {
    for (const tenant of ['a', 'b', 'c'])
      await context.run({ tenant }, () => load().catch((error) => log.error('failed', error)));
  });
  const failures = lines().filter((line) => line.message === 'failed');
  expect(
    failures.map(({ tenant, error }) => ({
      tenant,
      row: error.context?.row,
      other: error.context?.tenant,
    })),
  ).toEqual([{ tenant: 'a', row: 1 }, { tenant: 'b' }, { tenant: 'c' }]);
});
