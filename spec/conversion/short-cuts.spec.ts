import fc from 'fast-check';
import { bind, context, job } from 'winston-scope';
import { ValueRules } from '../../lib/conversion/rules';
import { SECRET_PART } from '../../lib/masking/names';
import { StackSearch } from '../../lib/masking/stacks';
import { findSecrets, MAY_HOLD_SECRET, MAY_HOLD_SQL } from '../../lib/masking/text';
import * as first from '../masking/corpus/first.cjs';
import * as second from '../masking/corpus/second.cjs';
import * as fifth from '../masking/corpus/fifth.cjs';
import { CARD, GITHUB } from '../masking/samples';
import { collector, testLogger } from '../support/lines';
import { fields, RUNS, text, value } from './arbitraries';

const timeless = (row) => row.replace(/"timestamp":"[^"]*"/, '');

/** Each of these gets past the quick filters in one way only. */
const BARELY_SECRET = [
  ...['password=hunter2', 'password: hunter2', 'db://u:hunter2@h', 'token%3Dhunter2'],
  ...['Bearer a1b2c3d4e5f6g7h8i9', 'run --token a1b2c3', `a\\n${GITHUB}`, `a%20${GITHUB}`],
  ...['INSERT INTO t (pin) VALUES (1234)', CARD, `card ${CARD}`, GITHUB, Number(CARD)],
  ...[
    "select 1 where jwt in ( N'a' )",
    "jwt like 'a'",
    'xoxb-1abcdefghij',
    `/a/${CARD}`,
    '/reset/x7KpQ2mZr9TbW4nL5vYc',
    'eyJabcdefgh..',
  ],
  // These have no fixed start, so a cue lets each through.
  ...[
    'https://hooks.slack.com/services/Ta/Bb/abcdefghijklmnopqrstuvwx',
    `https://discord.com/api/webhooks/1/${'aB'.repeat(20)}`,
    `${'0a'.repeat(16)}-us1`,
    `123456789:AA${'aB-'.repeat(11)}`,
    '<pin>1234</pin>',
    '<password><![CDATA[hunter2]]>',
    'visa 4222 222 222 222',
  ],
  ...['a"b', 'a\\b', 'a\nb', 'a\x7fb', 'a\u2028b', 'a\ud800b'],
];
/** Twins of the first few, which are harmless and share their slots in the cache of plain strings. */
const TWINS = ['passwore=hunter2', 'passwore: hunter2', '4142424242424242'];

const sample = fc.oneof(
  fc.constantFrom(...BARELY_SECRET, ...TWINS, 'password', 'hunter2', 1234, '1234', 0, -0, true),
  fc
    .tuple(fc.constantFrom('', 'x '.repeat(130)), fc.constantFrom(...BARELY_SECRET))
    .map((parts) => parts.join('')),
);
const sampleName = fc.constantFrom(
  ...'a note span_id request_id pin token name value kty k instancePath data'.split(' '),
);
const flat = fc.dictionary(sampleName, sample, { maxKeys: 4 });
const someFields = fc.oneof(
  fields,
  flat,
  flat.map((inner) => ({ inner })),
);

/**
 * What `write` logs with no short cut. The logger is new, so it has nothing cached. Its `redact`
 * function must see every value, so none skips the converter. Its transport needs data, so
 * nothing is encoded in one pass. And no quick filter lets a value by.
 */
function generalRow(write, options = {}) {
  const spies = [
    jest.spyOn(MAY_HOLD_SECRET, 'test').mockReturnValue(true),
    jest.spyOn(MAY_HOLD_SQL, 'test').mockReturnValue(true),
    jest.spyOn(SECRET_PART, 'test').mockReturnValue(true),
    jest.spyOn(StackSearch.prototype, 'find').mockImplementation(findSecrets),
    jest.spyOn(ValueRules.prototype, 'isPlain').mockReturnValue(false),
    jest.spyOn(ValueRules.prototype, 'siblingSecrets').mockImplementation(function (
      this: ValueRules,
      keys,
      values,
    ) {
      return this.masker.siblingSecrets(keys, values);
    }),
  ];
  try {
    const { log, rows } = testLogger({
      ...options,
      redact: (_key, given) => given,
      transports: [collector()],
    });
    write(log);
    return timeless(rows[0]);
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

describe('each short cut writes the same bytes as the general way', () => {
  /** The second line is the one that comes from the caches. */
  function expectSameTwice(fast, write, options = {}) {
    write(fast.log);
    write(fast.log);
    const general = generalRow(write, options);
    expect(fast.rows.splice(0).map(timeless)).toEqual([general, general]);
  }

  it.each([{}, { limits: { stringBytes: 12 } }])(
    'for plain values and messages, which skip the converter, with %j',
    async (options) => {
      const fast = testLogger(options);
      await fc.assert(
        fc.property(fc.oneof(text, sample), someFields, someFields, (message, given, bound) => {
          context.run(bound, () =>
            expectSameTwice(fast, (log) => log.info(message, given), options),
          );
        }),
        RUNS,
      );
    },
  );

  it.each([{}, { limits: { entries: 4, lineBytes: 1024 } }])(
    'for errors, whose frames are remembered and whose trees are encoded in one pass, with %j',
    async (options) => {
      const fast = testLogger(options);
      const message = fc.constantFrom(
        ...[
          'failed',
          'connect ETIMEDOUT 10.0.0.7:5432',
          'no "user"',
          'AUTH failed',
          `use ${CARD}`,
          'sent Bearer a1b2c3d4e5f6g7h8i9',
          'bad hunter2',
          GITHUB,
        ],
        ...[
          'password: hunter2',
          '"token":',
          'token="',
          'token: {',
          '<password>a',
          "IDENTIFIED BY 'a",
        ],
        ...['kind: Secret\ndata:', 'select 1 where token in (', 'params: ["a"]'],
      );
      // Some have the same length, by which the caches look them up.
      const frame = fc.constantFrom(
        ...[
          GITHUB,
          GITHUB.replace('ghp', 'ghx'),
          CARD,
          'pwd: a1b2',
          'pwe: a1b2',
          '</a>',
          "'",
          'é\x7f',
        ],
        ...['a', 'a', 'a', 'select 1 where token in (?)'],
      );
      const frames = fc.array(frame, { minLength: 1, maxLength: 2 });
      const name = fc.constantFrom('error', 'order_id', 'request_id');
      const more = fc.dictionary(fc.oneof(sampleName, fc.constantFrom('7', GITHUB)), sample, {
        maxKeys: 2,
      });
      await fc.assert(
        fc.property(message, frames, name, more, (text, rows, key, properties) => {
          const stack = [
            `Error: ${text}`,
            ...rows.map((row) => `f (/srv/${'app/'.repeat(30)}${row}:1:2)`),
          ].join('\n    at ');
          const error = Object.assign(new Error(text), { stack }, properties);
          const given = { [key]: error, list: [{ error }, properties] };
          expectSameTwice(fast, (log) => log.info('m', given), options);
        }),
        RUNS,
      );
    },
  );

  it('for IDs, which are not searched if we minted them', async () => {
    const fast = testLogger();
    const id = fc.constantFrom(undefined, 'password=hunter2', 'db://u:hunter2@h', 'r1');
    const name = fc.constantFrom('request_id', 'trace_id', 'note');
    await fc.assert(
      fc.property(
        id,
        id,
        fc.option(fc.dictionary(name, sample)),
        sample,
        (sent, own, bound, note) => {
          const from = { 'x-request-id': sent, baggage: `note=${escape(note)}` };
          const options = {
            from,
            baggage: ['note'],
            generateId: own && (() => own),
            logger: testLogger().log,
          };
          job('j', options, () => {
            if (bound) bind(bound);
            expectSameTwice(fast, (log) => log.info('m'));
          });
        },
      ),
      { ...RUNS, numRuns: 200 },
    );
  });

  it("for the colon before an address's port, which is no label", async () => {
    const fast = testLogger();
    const part = fc.constantFrom(
      ...[' 10.0.0.7', ' 1.2.3', ' password', ' pin', '10.0.0.7', '.pin', '.7', ' connect'],
      ...[':5432', ':1234', ':hunter2', ': 1234'],
    );
    await fc.assert(
      fc.property(fc.array(part, { maxLength: 5 }), (parts) =>
        expectSameTwice(fast, (log) => log.info('m', { note: parts.join('') })),
      ),
      RUNS,
    );
  });

  it('for each text that only one part of the filter lets through', () => {
    const fast = testLogger();
    for (const note of BARELY_SECRET) expectSameTwice(fast, (log) => log.info('m', { note }));
  });

  it("for a stack's header, in which the error's name is a label", () => {
    const redact = { keys: ['TypeError'] };
    const { log, last } = testLogger({ redact });
    const stackOf = (name) => `${name}: a1b2c3 failed\n    at f (/srv/app.js:1:2)`;
    log.info('m', { one: stackOf('TypeError'), other: stackOf('RangeError') });
    expect(last()).toMatchObject({
      one: stackOf('TypeError').replace('a1b2c3', '[REDACTED]'),
      other: stackOf('RangeError'),
    });
  });

  it('for names, most of which one pattern rules out', () => {
    const fast = testLogger();
    const stems = [
      ...'password pw pin token acme_key ACME_KEY pat otp cvv sid auth'.split(' '),
      ...'master_key base_token pull_secret client_key_data mfa_code'.split(' '),
    ];
    const suffixes = ['', 's', 'S', '2', 'v2', 'V2', '_v2', '_hex', 'Raw', 'h', 'é'];
    for (const value of ['1234', 'x7KpQ2mZr9TbW4nL5vYc0aB1cD2eF3gH'])
      for (const suffix of suffixes) {
        const given = Object.fromEntries(stems.map((stem) => [stem + suffix, value]));
        expectSameTwice(fast, (log) => log.info('m', given));
      }
  });

  it('for values that repeat, whose JSON a name keeps', async () => {
    const { log, last } = testLogger();
    const run = fc.tuple(fc.constantFrom('a', 'b', 1, 2, true, false), fc.nat(40));
    await fc.assert(
      fc.property(fc.array(run, { maxLength: 4 }), (runs) => {
        for (const given of runs.flatMap(([each, times]) => Array(times).fill(each))) {
          log.info('m', { a_name_of_some_length: given });
          expect(last().a_name_of_some_length).toBe(given);
        }
      }),
      { ...RUNS, numRuns: 50 },
    );
  });

  it('for the time, whose text is kept for a second', async () => {
    const { log, last } = testLogger();
    const clock = jest.spyOn(Date, 'now');
    await fc.assert(
      fc.property(
        fc.constantFrom(0, 1.8e12, 3e14),
        fc.integer({ min: -2000, max: 2000 }),
        (base, ms) => {
          clock.mockReturnValue(base + ms);
          log.info('m');
          expect(last().timestamp).toBe(new Date(base + ms).toISOString());
        },
      ),
      RUNS,
    );
    clock.mockRestore();
  });

  it('for every call in the corpora', () => {
    const fast = testLogger();
    for (const [, args] of [first, second, fifth].flatMap((each) => [
      ...each.secrets,
      ...each.harmless,
    ]))
      expectSameTwice(fast, (log) => log.info(...args));
  });

  it('for the fields of a call, which are searched for siblings only under some names', async () => {
    const { log, last } = testLogger();
    const secrets = ['value', 'k', 'd', 'data', 'code'].map((key) => [key, `a1b2c3-${key}-d4e5f6`]);
    const others = Object.entries({
      name: 'password',
      instancePath: '/token',
      kty: 'EC',
      state: 1,
    });
    const objects = fc.shuffledSubarray([...secrets, ...others]).map(Object.fromEntries);
    await fc.assert(
      fc.property(objects, (object) => {
        log.info('m', { ...object, nested: object });
        expect(last()).toMatchObject(last().nested);
      }),
      RUNS,
    );
  });

  it('and reads each getter once', () => {
    const get = jest
      .fn()
      .mockReturnValueOnce(1)
      .mockReturnValueOnce(new Map([['b', 2]]));
    const { log, last } = testLogger();
    log.info(
      'm',
      Object.defineProperties({}, { a: { get, enumerable: true }, b: { get, enumerable: true } }),
    );
    expect([last(), get.mock.calls.length]).toMatchObject([{ a: 1, b: { b: 2 } }, 2]);
  });

  it('for a message with fields or an error, which skips the sorting of arguments', async () => {
    const { log, rows } = testLogger();
    const message = fc.oneof(
      text.filter((given) => !given.includes('%')),
      fc.constant('password:'),
    );
    const error = fc.tuple(text, flat).map(([said, own]) => Object.assign(new Error(said), own));
    await fc.assert(
      fc.property(message, fc.oneof(fields, value, error), (first, second) => {
        log.info(first, second);
        // Only two arguments can take the short cut.
        log.info(first, second, undefined);
        expect(timeless(rows.pop())).toBe(timeless(rows.pop()));
      }),
      RUNS,
    );
  });
});
