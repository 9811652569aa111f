import { runScript } from '../support/child';

describe('captureConsole', () => {
  it('turns console calls into lines with the context, until it is undone', async () => {
    const { stdout } = await runScript(`
      configure({ level: 'debug' });
      const undo = captureConsole();
      context.run({ a: 1 }, () => {
        console.log('port', 80, { token: 't' });
        console.error(new Error('e'));
        console.debug('%d%%', 5);
        console.count();
      });
      undo();
      console.log('plain');`);
    const rows = stdout.trim().split('\n');
    expect(rows.pop()).toBe('plain');
    expect(rows.map((row) => JSON.parse(row))).toMatchObject([
      { level: 'info', message: 'port 80', token: '[REDACTED]', a: 1, logger: 'console' },
      { level: 'error', error: { message: 'e' }, a: 1 },
      { level: 'debug', message: '5%' },
      { message: 'default: 1' },
    ]);
  });

  it.each([false, true])(
    'does not loop with a Console transport (forceConsole: %s)',
    async (force) => {
      const { lines } = await runScript(`
      captureConsole();
      log.add(new (require('winston').transports.Console)({ forceConsole: ${force} }));
      console.log('once');`);
      expect(lines()).toMatchObject([{ message: 'once' }]);
    },
  );
});
