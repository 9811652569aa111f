import { runScript } from '../support/child';

it('sampling holds bounded memory for endless messages and field names', async () => {
  const { code } = await runScript(
    `configure({ output: false, sampling: { intervalMs: 1e9 } });
    for (let n = 0; n < 6e5; n++) log.info(String(n).padEnd(200, 'x'), { [String(n).padEnd(60, 'k')]: 1 });`,
    { flags: ['--max-old-space-size=64'] },
  );
  expect(code).toBe(0);
});
