import { runInNewContext } from 'node:vm';
import { lineOf, range, testLogger } from '../support/lines';

const dataOf = (value, options = {}) => lineOf(['m', { value }], options).value;

describe('an error', () => {
  it.each([
    ['this realm', new TypeError('e')],
    ['a vm', runInNewContext('new TypeError("e")')],
  ])('from %s keeps its name, message, stack and own properties at any depth', (_realm, error) => {
    error.code = 'E1';
    expect(dataOf([{ error }])[0].error).toEqual({
      name: 'TypeError',
      message: 'e',
      stack: error.stack,
      code: 'E1',
    });
  });

  it('keeps its causes and inner errors', () => {
    const error = new AggregateError(
      [new Error('a', { cause: new DOMException('b', 'AbortError') })],
      'all',
    );
    error.cause = error;
    expect(dataOf(error)).toMatchObject({
      name: 'AggregateError',
      cause: '[Circular]',
      errors: [{ message: 'a', cause: { name: 'AbortError', message: 'b' } }],
    });
  });

  it('keeps an inherited status and code', () => {
    class NotFound extends Error {
      get status() {
        return 404;
      }
    }
    NotFound.prototype.code = 'E_GONE';
    expect(lineOf(['m', new NotFound('x')]).error).toMatchObject({ status: 404, code: 'E_GONE' });
  });

  it('keeps both errors of a SuppressedError', () => {
    const parts = [new Error('close failed'), new Error('query failed')];
    const error = new SuppressedError(...parts);
    expect(lineOf(['m', error]).error).toMatchObject({
      error: { message: 'close failed' },
      suppressed: { message: 'query failed' },
    });
  });
});

describe.each([262_144, 4096])('a large error, on a line of %d bytes', (lineBytes) => {
  const rows = range(1000).map((id) => ({ id, text: 'x'.repeat(300) }));
  const failure = (properties, cause = Object.assign(new Error('root'), { code: 'E_ROOT' })) =>
    Object.assign(new Error('failed', { cause }), properties, { code: 'E_BIG' });

  it.each([
    ['a list', { rows }],
    ['a string', { body: 'x'.repeat(300_000) }],
    ['several lists', { a: rows, b: rows, c: rows, d: rows }],
    ['a list of errors', { all: rows.map(({ text }) => new Error(text)) }],
  ])('keeps its code and cause after %s', (_name, properties) => {
    const { log, rows: written, lines } = testLogger({ limits: { lineBytes } });
    log.error('m', failure(properties));
    log.error('m', { nested: { error: failure(properties) } });
    log.error('m', new Error('outer', { cause: failure(properties) }));
    const [own, field, wrapped] = lines();
    const kept = { code: 'E_BIG', cause: { message: 'root', code: 'E_ROOT' } };
    expect([own.error, field.nested.error, wrapped.error.cause]).toMatchObject([kept, kept, kept]);
    for (const row of written) expect(Buffer.byteLength(row)).toBeLessThanOrEqual(lineBytes);
  });

  it('keeps its code and cause after more properties than the limit', () => {
    const properties = Object.fromEntries(range(30).map((at) => [`k${at}`, at]));
    expect(dataOf(failure(properties), { limits: { lineBytes, entries: 10 } })).toMatchObject({
      k0: 0,
      code: 'E_BIG',
      cause: { message: 'root' },
      '[Truncated]': expect.any(String),
    });
  });
});
