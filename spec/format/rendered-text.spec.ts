import winston from 'winston';
import { job } from 'winston-scope';
import { requestContext } from 'winston-scope/http';
import { collector, MESSAGE, testLogger, watchLog } from '../support/lines';
import { deferred, listen, send } from '../support/net';

const { format } = winston;
const { combine, json, printf, splat } = format;
const brief = () => printf(({ level, message }) => `${level}: ${message}`);
const changing = (change) => winston.format((info) => Object.assign(info, change(info)))();

it("has an error's reason, while the line keeps its message", () => {
  const seen = [];
  const { log, rows } = testLogger({ format: brief(), onLine: (line) => seen.push(line.message) });
  for (const reason of ['disk full', 'no quota']) log.error('could not save:', new Error(reason));
  expect(rows).toEqual(['error: could not save: disk full', 'error: could not save: no quota']);
  expect(seen).toEqual(['could not save:', 'could not save:']);
});

it('gives the reason to a format that masks the message', () => {
  const masking = changing(({ message }) => ({ message: message.replace(/\S+@\S+/, '…') }));
  const { log, rows } = testLogger({ format: combine(masking, brief()) });
  log.error('refused:', new Error('no ada@example.com'));
  expect(rows).toEqual(['error: refused: no …']);
});

it('does not bring back an error that a format removed, nor change the message of JSON', () => {
  const removed = testLogger({
    format: combine(
      changing(() => ({ error: undefined })),
      brief(),
    ),
  });
  const asJson = testLogger({ format: json() });
  for (const { log } of [removed, asJson]) log.error('failed', new Error('private'));
  expect({ text: removed.rows[0], message: asJson.last().message }).toEqual({
    text: 'error: failed',
    message: 'failed',
  });
});

it("has a summary's headline, unless it shows the request already", async () => {
  const withPath = collector({
    format: printf(({ message, method, path }) => `${method} ${path} ${message}`),
  });
  const written = deferred();
  const { rows } = watchLog({ format: brief(), transports: withPath });
  const answer = (_req, res) => res.writeHead(409).end();
  await send(`${await listen(requestContext(answer, { onSummary: written.resolve }))}/shelves`);
  await written.promise;
  job('stocktake', () => undefined);
  expect(rows).toEqual([
    expect.stringMatching(/^warn: request completed GET \/shelves 409 \d+ ms$/),
    expect.stringMatching(/^info: job completed stocktake \d+ ms$/),
  ]);
  expect(withPath.infos[0][MESSAGE]).toBe('GET /shelves request completed');
});

it('lets no row of a message or a reason start in the first column', () => {
  const { log, rows } = testLogger({ format: brief() });
  log.error('a\nerror: forged\r', new Error('b\nerror: forged'));
  expect(rows).toEqual(['error: a\\nerror: forged\\r b\\nerror: forged']);
});

it('keeps a long text among the args under splat()', () => {
  const { log, last } = testLogger({ format: combine(splat(), json()) });
  log.info('answered', 'a long reply');
  expect(last()).toEqual({
    timestamp: expect.any(String),
    level: 'info',
    message: 'answered',
    args: ['a long reply'],
  });
});

it('adds no field to the text that the format has removed', () => {
  const remove = format((info) => {
    delete info.diagnosis;
    return info;
  });
  const { log, rows } = testLogger({ format: format.combine(remove(), brief()) });
  log.error('db', new Error('down'));
  log.info({ patient: 7, diagnosis: 'flu' });
  expect(rows).toEqual(['error: db down', 'info: {"patient":7}']);
});

it('shows a value that is logged in place of a message', () => {
  const { log, rows } = testLogger({ format: brief() });
  log.info(['a', 'b']);
  log.info({ message: ['email is invalid'] });
  expect(rows).toEqual([expect.stringContaining('["a","b"]'), expect.stringContaining('invalid')]);
});

it('keeps a line under a format that drops repeats', () => {
  const seen = new Set();
  const once = format((info) => !seen.has(info.level) && seen.add(info.level) && info);
  const { log, rows } = testLogger({ format: format.combine(once(), brief()) });
  log.error('db', new Error('down'));
  expect(rows).toEqual(['error: db']);
});

it('gives a format a record that it can clone', () => {
  const clone = format((info) => Object.assign(info, structuredClone(info)));
  const { log, rows } = testLogger({ format: format.combine(clone(), brief()) });
  log.info('took', 5);
  expect(rows).toEqual(['info: took']);
});
