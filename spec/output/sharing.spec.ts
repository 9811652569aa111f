import { once } from 'node:events';
import { finished, runScript, startScript } from '../support/child';

/** Leaves most of a row in `process.stdout`, because the pipe is full. */
const FILL = `console.log('x'.repeat(2e6));`;

/** Runs `script`, and reads its stdout only once it has said so on stderr. Gives a word for each row. */
async function rowsOf(script) {
  const child = startScript(`const startReading = () => console.error('read'); ${script}`);
  await once(child.stderr, 'data');
  const { stdout } = await finished(child);
  const wordFor = (row) => {
    if (/^x+$/.test(row)) return row.length === 2e6 ? 'whole' : 'part';
    return row.startsWith('{') ? JSON.parse(row).message : row.slice(0, 20);
  };
  return stdout.split('\n').filter(Boolean).map(wordFor);
}

describe('behind a console.log that a slow pipe has not taken yet', () => {
  it.each(['', 'configure({ batch: true });'])(
    'lines are whole and in order: %s',
    async (setUp) => {
      const rows = await rowsOf(`${setUp} ${FILL}
      log.error('a'); console.log('é'); log.error('b'); createLogger().info('c'); ${FILL}
      startReading();`);
      expect(rows).toEqual(['whole', 'a', 'é', 'b', 'c', 'whole']);
    },
  );

  it('a line is pending, and flush() waits for it', async () => {
    const rows = await rowsOf(`${FILL} log.info('a');
      const before = log.stats().pending;
      log.flush().then(({ pending }) => {
        log.info('pending ' + before + ', then ' + pending);
        process.exit();
      });
      startReading();`);
    expect(rows).toEqual(['whole', 'a', 'pending 1, then 0']);
  });

  it.each(['process.exit()', 'throw new Error()'])('no line is lost at %s', async (exit) => {
    const rows = await rowsOf(`${FILL} log.info('a');
      process.on('exit', () => log.info('b'));
      startReading(); ${exit}`);
    expect(rows).toEqual(['part', 'a', 'b']);
  });

  it('lines beyond the bound split the other row, and are not lost', async () => {
    const rows = await rowsOf(`configure({ limits: { queueBytes: 1024 } }); ${FILL}
      log.info('a'); startReading(); log.info('b', { pad: 'y'.repeat(2000) }); log.info('c');`);
    expect(rows).toEqual(['part', 'a', 'b', 'part', 'c']);
  });

  it('a line that follows stdout.end() splits the other row, and causes no error', async () => {
    const rows = await rowsOf(`${FILL} process.stdout.end();
      process.stdout.on('error', ({ code }) => log.info(code));
      startReading(); log.info('a');`);
    expect(rows).toEqual(['part', 'a', 'part']);
  });

  it.each([
    ['listens', `process.stdout.on('error', () => {});`],
    ['does not listen', ''],
  ])(
    'a line is counted as dropped if the reader leaves, and the program %s for errors',
    async (_what, setUp) => {
      const child = startScript(`${setUp} ${FILL} log.info('a');
      log.flush().then(({ pending, dropped }) => console.error({ pending, dropped }));
      console.error('leave');`);
      await once(child.stderr, 'data');
      child.stdout.destroy();
      expect(await finished(child)).toMatchObject({
        code: 0,
        stderr: expect.stringContaining('{ pending: 0, dropped: 1 }'),
      });
    },
  );
});

it('a line that waits in a broken stdout does not end the process with EPIPE', async () => {
  // `console` guards only against a stream's first error, so the first row uses that up.
  const child = startScript(`process.stdin.resume().on('end', () => {
    console.log('first');
    setImmediate(() => {
      process.stdout.cork(); console.log('second'); log.info('a'); process.stdout.uncork();
    });
  });`);
  await once(child.stdout.destroy(), 'close');
  child.stdin.end();
  expect(await finished(child)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('cannot write to stdout'),
  });
});

it('a Windows console gets text through the stream, and not bytes', async () => {
  const { stderr } = await runScript(`
    Object.defineProperty(process, 'platform', { value: 'win32' });
    process.stdout.isTTY = true;
    process.stdout._write = (text, _encoding, done) => { console.error(typeof text, text); done(); };
    log.info('日本');`);
  expect(stderr).toMatch(/^string .*日本/);
});
