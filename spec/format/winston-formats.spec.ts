import { ecsFormat } from '@elastic/ecs-winston-format';
import winston from 'winston';
import { context } from 'winston-scope';
import { collector, lineOf, MESSAGE, testLogger } from '../support/lines';

const { format } = winston;
const { align, cli, colorize, combine, errors, json, label, logstash, metadata, ms } = format;
const { padLevels, prettyPrint, printf, simple, splat, timestamp, uncolorize } = format;
const SPLAT = Symbol.for('splat');

class PaymentError extends Error {
  code = 'E_PAY';
}

const text = () => printf(({ level, message }) => `${level}: ${message}`);
const withStack = () => printf(({ level, message, stack }) => `${level}: ${stack ?? message}`);
// Our records always have a time, which is the one field that plain winston's lack here.
const timeless = () => format((info) => (delete info.timestamp, { ...info }))();

/** What a transport gets to write for one call: from plain winston, and then from us. */
function textsOf(place, makeFormat, call) {
  const make = (create) => {
    const transport = collector({ format: place === 'transport' ? makeFormat() : undefined });
    call(
      create({ format: place === 'logger' ? makeFormat() : undefined, transports: [transport] }),
    );
    expect(transport.infos).toHaveLength(1);
    return transport.infos[0][MESSAGE];
  };
  return [make(winston.createLogger), make((options) => testLogger(options).log)];
}

describe.each(['logger', 'transport'])('on the %s, the text is that of plain winston', (place) => {
  it.each([
    ['align', () => combine(align(), text())],
    ['cli', cli],
    ['colorize', () => combine(colorize(), text())],
    ['colorize, all', () => combine(colorize({ all: true }), text())],
    ['colorize after the text', () => combine(text(), colorize({ all: true }))],
    ['errors', () => combine(errors({ stack: true }), text())],
    ['json', () => combine(timeless(), json())],
    [
      'label',
      () =>
        combine(
          label({ label: 'l' }),
          printf((info) => info.label),
        ),
    ],
    ['label in the message', () => combine(label({ label: 'l', message: true }), text())],
    ['logstash', () => combine(timeless(), logstash())],
    ['metadata', () => combine(timeless(), metadata(), json())],
    [
      'ms',
      () =>
        combine(
          ms(),
          printf((info) => info.ms.replace(/\d+m?s/, 'n')),
        ),
    ],
    ['padLevels', () => combine(padLevels(), text())],
    [
      'prettyPrint',
      () =>
        combine(timeless(), format((info) => ({ level: 0, message: 0, ...info }))(), prettyPrint()),
    ],
    ['printf of several rows', () => printf((info) => `${info.message}\n${info.nested.b}\n`)],
    ['printf of the splat', () => printf((info) => JSON.stringify(info[SPLAT]))],
    ['simple', () => combine(timeless(), simple())],
    ['splat', () => combine(splat(), timeless(), json())],
    ['timestamp', () => combine(timestamp({ format: () => 'now' }), json())],
    ['uncolorize', () => combine(colorize({ all: true }), text(), uncolorize())],
  ])('for %s', (_name, makeFormat) => {
    const [theirs, ours] = textsOf(place, makeFormat, (log) =>
      log.warn('m', { a: 1, nested: { b: 2 } }),
    );
    expect(ours).toBe(theirs);
  });

  it('for splat() after placeholders', () => {
    const call = (log) => log.info('%s of %d', 'one', 2, { a: 1 });
    const [theirs, ours] = textsOf(place, () => combine(splat(), timeless(), simple()), call);
    expect([ours, theirs]).toEqual(['info: one of 2 {"a":1}', ours]);
  });

  it.each([
    ['printf', withStack],
    ['a copy and printf', () => combine(timeless(), withStack())],
    ['the usual chain', () => combine(errors({ stack: true }), splat(), colorize(), withStack())],
  ])("for the stack of ('m', error) through %s", (_name, makeFormat) => {
    const error = new Error('e');
    const [theirs, ours] = textsOf(place, makeFormat, (log) => log.error('m', error));
    expect([ours, theirs]).toEqual([expect.stringContaining(error.stack), ours]);
  });
});

describe.each(['logger', 'transport'])('on the %s, a format finds the masked stack', (place) => {
  const error = new PaymentError('no: token=abc', { cause: new Error('down') });
  const stack = error.stack.replace('token=abc', 'token=[REDACTED]');

  describe.each([[[error]], [['m', error]], [[error, 'm']], [['m', error, { a: 1 }]]])(
    'of call %#',
    (args) => {
      function textOf(given) {
        const transport = collector({ format: place === 'transport' ? given : undefined });
        const { log } = testLogger({
          format: place === 'logger' ? given : undefined,
          transports: transport,
        });
        context.run({ request_id: 'r' }, () => log.error(...args));
        return transport.infos[0][MESSAGE];
      }

      it('in printf', () => expect(textOf(withStack())).toBe(`error: ${stack}`));

      it('after errors()', () => {
        expect(JSON.parse(textOf(combine(errors({ stack: true }), json()))).stack).toBe(stack);
      });

      it("in Elastic's ECS format", () => {
        expect(JSON.parse(textOf(ecsFormat()))).toMatchObject({
          request_id: 'r',
          message: args.includes('m') ? 'm' : 'no: token=[REDACTED]',
          error: {
            type: 'PaymentError',
            code: 'E_PAY',
            stack_trace: stack,
            cause: error.cause.stack,
          },
        });
      });
    },
  );
});

describe('an error', () => {
  const error = new PaymentError('e');

  it('alone makes the record an Error, for a transport that is behind too', async () => {
    const transport = collector({}, (next) => setImmediate(next));
    const { log } = testLogger({ transports: transport });
    [[error], [error], ['m', { err: error }]].forEach((args) => log.error(...args));
    await log.flush();
    const [first, second, third] = transport.infos;
    for (const info of [first, second, third.err])
      expect([info instanceof Error, info.stack, info.code]).toEqual([true, error.stack, 'E_PAY']);
  });

  it.each([[[error]], [['m', error]]])('leaves our own line as it is: call %#', (args) => {
    for (const given of [errors({ stack: true }), timeless()])
      expect(lineOf(args, { format: given })).toEqual(lineOf(args));
  });

  it('has its stack at the top of our own line when a format puts it there', () => {
    const lift = format((info) => Object.assign(info, { stack: info.error.stack }))();
    expect(lineOf(['m', error], { format: lift }).stack).toBe(error.stack);
  });

  it('is not spliced into a message with a percent sign by splat()', () => {
    expect(lineOf(['/?q=%d0%b1', error], { format: splat() }).message).toBe('/?q=%d0%b1');
  });
});

describe('colours', () => {
  it("of the logger's format reach a transport's printf, and stay out of the JSON", async () => {
    const transport = collector({ format: text() }, (next) => setImmediate(next));
    const { log, lines } = testLogger({ format: colorize(), transports: transport });
    ['plain', 'a\x1b[31m\nb'].forEach((message) => log.info(message));
    await log.flush();
    expect(transport.infos.map((info) => info[MESSAGE])).toEqual([
      '\x1b[32minfo\x1b[39m: plain',
      '\x1b[32minfo\x1b[39m: a\\nb',
    ]);
    expect(lines().map((line) => line.level)).toEqual(['info', 'info']);
  });

  it('and line breaks that were logged stay harmless in text that a format reshaped', () => {
    const { log, rows } = testLogger({ format: printf((info) => info.message.slice(1)) });
    log.info('xa\x1b[31m\x1b[2J\nforged');
    expect(rows).toEqual(['a\\u001b[31m\\u001b[2J', '    forged']);
  });
});

it.each(['logger', 'transport'])(
  'an async format on the %s is a fault, and is left out',
  (place) => {
    const given = combine(format(async () => Promise.reject(new Error('late')))(), json());
    const transport = collector({ format: place === 'transport' ? given : undefined });
    const { log, faults } = testLogger({
      format: place === 'logger' ? given : undefined,
      transports: transport,
    });
    log.info('m', { a: 1 });
    expect(JSON.parse(transport.infos[0][MESSAGE])).toMatchObject({ message: 'm', a: 1 });
    expect(faults.map(({ message }) => message)).toEqual([expect.stringContaining('async')]);
  },
);

it('shows formats and transports no symbol of ours', () => {
  const symbols = [];
  const note = (info) => (symbols.push(...Object.getOwnPropertySymbols(info)), info);
  for (const given of [undefined, format(note)()]) {
    const transport = collector();
    testLogger({ format: given, transports: transport }).log.info('m', { a: 1 });
    note(transport.infos[0]);
  }
  expect(new Set(symbols.map(Symbol.keyFor))).toEqual(new Set(['level', 'message', 'splat']));
});

describe('what a format takes out stays out', () => {
  const scrub = (change) => format((info) => (change(info), info))();

  it.each([
    ['changed', (info) => (info.error.stack = info.error.message = 'scrubbed')],
    ['deleted', (info) => delete info.error],
  ])('of the lent stack, when the error is %s', (_how, change) => {
    for (const formats of [[], [json()], [splat(), json()]]) {
      const { log, rows } = testLogger({ format: combine(scrub(change), ...formats) });
      log.error('m', new Error('private'));
      expect(rows).toEqual([expect.not.stringContaining('private')]);
    }
  });

  it('of the splat, which cannot replace an ID either', () => {
    const given = combine(
      scrub((info) => delete info.email),
      splat(),
    );
    const args = ['m', { request_id: 'other', level: 'x' }, { email: 'e' }];
    const line = context.run({ request_id: 'r' }, () => lineOf(args, { format: given }));
    expect(line).toEqual({ message: 'm', request_id: 'r', args: [args[1]] });
  });
});

it("finds the stack of winston's { message: error }", () => {
  const error = new Error('e');
  const { log, rows } = testLogger({ format: combine(errors({ stack: true }), withStack()) });
  log.winston.log({ level: 'error', message: error });
  expect(rows.join('\n')).toBe(`error: ${error.stack}`);
});

it('writes a name once when two that a format added are masked alike', () => {
  const add = format((info) => ({ ...info, 'u?token=a': 1, 'u?token=b': 2 }))();
  const { log, rows } = testLogger({ format: add });
  log.info('m');
  expect(rows[0].match(/u\?token/g)).toHaveLength(1);
});
