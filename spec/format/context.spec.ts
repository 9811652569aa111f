import { runScript } from '../support/child';

it.each([
  ['in', '', 'r'],
  [
    'taken out',
    `require('./dist/format/context').context.transform = (record) => record;`,
    undefined,
  ],
])('only the context format puts the context on a line: it is %s', async (_name, change, id) => {
  const { lines } = await runScript(`${change}
    context.run({ request_id: 'r' }, () => log.child({ a: 1 }).info('m', { b: 2 }));`);
  expect(lines()).toEqual([
    { timestamp: expect.any(String), level: 'info', message: 'm', a: 1, b: 2, request_id: id },
  ]);
});
