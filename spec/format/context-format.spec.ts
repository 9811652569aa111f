import winston from 'winston';
import { context, contextFormat } from 'winston-scope';
import { collector, MESSAGE, range, slowly, testLogger, watchLog } from '../support/lines';
import { deferred } from '../support/net';

const { combine, errors, json, prettyPrint, printf } = winston.format;
const parsed = ({ infos }) => infos.map((info) => JSON.parse(info[MESSAGE]));

describe("in an application's own winston logger", () => {
  it.each(['logger', 'transport', 'both'])(
    'it is right behind a slow transport, as the format of: %s',
    async (place) => {
      const { faults } = watchLog();
      const formatFor = (owner) =>
        [owner, 'both'].includes(place) ? combine(contextFormat(), json()) : undefined;
      const all = deferred();
      const transport = collector({ format: formatFor('transport') }, (next) => {
        if (transport.infos.length === 500) all.resolve();
        slowly(next);
      });
      const logger = winston.createLogger({ format: formatFor('logger'), transports: [transport] });
      const reused = { message: 'reused' };
      const state = { n: 0 };
      for (; state.n < 500; state.n++) {
        context.run({ request_id: state.n, state }, () =>
          state.n % 2 ? logger.child({ c: 1 }).info('m') : logger.info(reused),
        );
      }
      await all.promise;
      expect(
        parsed(transport).map((line) => [line.request_id, line.state.n, line.field_request_id]),
      ).toEqual(range(500).map((n) => [n, n, undefined]));
      expect(faults).toEqual([]);
    },
  );

  it('masks the context, lets the call win except over IDs, and keeps errors whole', () => {
    const transport = collector();
    const logger = winston.createLogger({
      format: combine(errors({ stack: true }), contextFormat(), json()),
      transports: [transport],
    });
    const error = new Error('e');
    context.run({ request_id: 'r', a: 1, token: 't' }, () => {
      logger.info('m', { request_id: 'x', a: 2 });
      logger.error(error);
    });
    expect(parsed(transport)).toEqual([
      {
        level: 'info',
        message: 'm',
        request_id: 'r',
        field_request_id: 'x',
        a: 2,
        token: '[REDACTED]',
      },
      {
        level: 'error',
        message: 'e',
        stack: error.stack,
        request_id: 'r',
        a: 1,
        token: '[REDACTED]',
      },
    ]);
  });

  it('leaves no mark on a record, nor a field on the object that was logged', () => {
    const transport = collector();
    const logger = winston.createLogger({
      format: combine(contextFormat(), prettyPrint()),
      transports: [transport],
    });
    const reused = { message: 'm' };
    context.run({ user: 'ada' }, () => logger.info(reused));
    logger.info(reused);
    expect(transport.infos.map((info) => info[MESSAGE])).toEqual([
      "{ message: 'm', level: 'info', user: 'ada' }",
      "{ message: 'm', level: 'info' }",
    ]);
  });

  it.each([true, false])('logs errors that have private state; with the format: %s', (hasIt) => {
    class Private extends Error {
      #code = 7;
      get code() {
        return this.#code;
      }
    }
    const format = contextFormat();
    const text = printf(({ name, code, message }) => `${name} ${code} ${message}`);
    const transport = collector();
    const logger = winston.createLogger({
      format: hasIt ? combine(format, text) : text,
      transports: [transport],
    });
    const twice = new Private('p');
    [new DOMException('d', 'AbortError'), twice, twice].forEach((error) => logger.error(error));
    expect(transport.infos.map((info) => info[MESSAGE])).toEqual([
      'AbortError 20 d',
      'Error 7 p',
      'Error 7 p',
    ]);
  });

  it('warns once when it comes after the text is made, and not as the format of a transport', () => {
    const { faults } = watchLog();
    const transport = collector({ format: contextFormat() });
    const logs = (format) =>
      context.run({ a: 1 }, () =>
        winston.createLogger({ format, transports: [transport] }).error(new Error('e')),
      );
    logs(json());
    logs(combine(errors(), contextFormat(), json()));
    expect([transport.infos, faults]).toMatchObject([[{ a: 1 }, { a: 1 }], []]);
    range(2).forEach(() => logs(combine(json(), contextFormat())));
    expect(faults.map(({ message }) => message)).toEqual([expect.stringContaining('Put it first')]);
  });

  it('uses the active context with a second copy of winston, and warns once', () => {
    const { faults } = watchLog();
    const transport = collector();
    let other;
    jest.isolateModules(() => (other = jest.requireActual('winston')));
    const logger = other.createLogger({
      format: combine(contextFormat(), json()),
      transports: [transport],
    });
    context.run({ a: 1 }, () => range(2).forEach(() => logger.info('m')));
    expect(parsed(transport)).toMatchObject([{ a: 1 }, { a: 1 }]);
    expect(faults.map((fault) => fault.message)).toEqual([
      expect.stringContaining('second copy of winston'),
    ]);
  });
});

it('changes nothing when it is also given to one of our loggers or their transports', () => {
  const transport = collector({ format: combine(contextFormat(), json()) });
  const { log, lines } = testLogger({ format: contextFormat(), transports: [transport] });
  context.run({ request_id: 'r' }, () => log.info('m'));
  expect(parsed(transport)).toEqual(lines());
  expect(Object.keys(lines()[0])).toEqual(['timestamp', 'level', 'message', 'request_id']);
});
