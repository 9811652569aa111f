import { bind, context, lazy } from 'winston-scope';
import { range, testLogger } from '../support/lines';

it('binding a new name does not copy the fields that are bound already', () => {
  const { log, last } = testLogger({ limits: { entries: 20_000 } });
  const set = jest.spyOn(Map.prototype, 'set');
  context.run({}, (ctx) => {
    for (const at of range(2000)) bind(ctx, { [`f${at}`]: at });
    const copies = set.mock.calls.length;
    set.mockRestore();
    log.info('m');
    expect(copies).toBeLessThan(2000 * 10);
  });
  expect(last()).toMatchObject({ f0: 0, f1999: 1999 });
});

it('a later bind changes nothing that took the fields before it', () => {
  const { log, last } = testLogger();
  context.run({}, (ctx) => {
    let child;
    bind(ctx, { a: 1 });
    bind(
      ctx,
      Object.defineProperty({}, 'b', { enumerable: true, get: () => (child = ctx.child()) && 1 }),
    );
    bind(ctx, { c: 1 });
    expect(child.fields).toEqual({ a: 1 });
    log.info('m', { v: lazy(() => (bind(ctx, { w: 5 }), 1)), w: 5 });
    expect(last().w).toBe(5);
  });
});
