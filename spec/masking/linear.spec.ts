import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { testLogger } from '../support/lines';

const MEGABYTE = 1 << 20;

/** The starts of what the rules look for, and what goes between them. */
const PIECES = [
  ...['password', 'token', 'cookie', 'Authorization', 'sid', 'pin', 'tokens', 'code', 'API key'],
  ...['=', ':', ': ', ' = ', '=>', '%3D', '%22', '?', '&', ';', ',', '.', '-', '_', '@', '/', '|'],
  ...['"', "'", '`', '\\', '\\"', '\\n', '{', '}', '[', ']', '(', ')', '<', '>', '</', ' ', '\n'],
  ...['a', 'A', '1', 'a1', '4242', '4242 ', '://', '://a:', 'eyJaaaaaaaaa', 'sk-', 'ghp_', 'SG.'],
  ...['-----BEGIN PRIVATE KEY-----', '-----END ', 'xoxb-1', '123456789:AA', 'Bearer ', 'Basic '],
  ...['Digest ', 'AUTH ', '"AUTH" "', 'curl ', '-u ', 'mysql ', '-p', '--token ', 'login ', 'OTP '],
  ...['INSERT INTO t (password) VALUES ', 'IDENTIFIED BY ', 'Key (a)=(', "Duplicate entry '"],
  ...['Failing row contains (', '<password>', 'password is ', 'token '],
  ...['select ', 'update a set ', 'token IN (', "token like '", '$1', 'case ', 'params: [', ' ["'],
  ...['\nparams: ', 'select token=$1 ', '; 1', 'kind: Secret\n', 'data:\n', '\n---', '\u001b[1m'],
  ...[
    '│ (index) │ pwd │\n',
    '│',
    "│ '",
    '..."',
    '/reset/',
    'credentials a:',
    '[REDACTED]',
    '/a',
    '$2b$12$',
    'secrets: [{"name":',
  ],
];

/** Each size is 16 times the last. Small sizes come first, so a quadratic rule fails early. */
const SIZES = [MEGABYTE / 256, MEGABYTE / 16, MEGABYTE - 1024];
/** From one size to the next, a character costs a linear rule the same, and a quadratic rule 16 times as much. */
const MOST_GROWTH = 5;
/** Garbage collection and compilation only add time, so the least of several tries is the truest. */
const TRIES = 5;
/** A short scan is repeated for this long, so that a coarse clock can measure it. */
const LEAST_MICROSECONDS = 1000;

/**
 * Logs `text`, and returns the CPU time for one character of it. The steps of a regular expression
 * cannot be counted, and CPU time is the nearest measure that other processes do not add to.
 */
function costPerCharacter(text) {
  const { log, last } = testLogger({
    limits: { stringBytes: MEGABYTE, lineBytes: 16 * MEGABYTE },
  });
  const before = process.cpuUsage();
  let microseconds = 0;
  let characters = 0;
  while (microseconds < LEAST_MICROSECONDS) {
    log.info('m', { text });
    const { user, system } = process.cpuUsage(before);
    microseconds = user + system;
    characters += text.length;
  }
  const line = last();
  // A rule that overflows the stack would mask the whole value.
  expect(line.text).not.toBe('[REDACTED]');
  expect(line.text).not.toContain('[Truncated');
  return microseconds / characters;
}

/**
 * What writing a line of `size` costs for each character, with no logger. Fresh memory makes a large
 * line dearer than a small one, which would pass for growth where the scan costs next to nothing.
 */
function costOfCopying(size) {
  const before = process.cpuUsage();
  Buffer.from(JSON.stringify({ text: 'a'.repeat(size) })).toString();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / size;
}

/** Fails if a character costs much more as `unit` is repeated more often after `start`. */
function expectLinear(start, unit) {
  const measure = (size) => {
    const text = start + unit.repeat(Math.floor(size / Buffer.byteLength(unit)));
    // Jest cannot stop a scan that never ends. The timeout only turns such a hang into a failure.
    return runInNewContext('run()', { run: () => costPerCharacter(text) }, { timeout: 30_000 });
  };
  for (let step = 1; step < SIZES.length; step++) {
    const [small, large] = [SIZES[step - 1], SIZES[step]];
    // One slow try of the small text would hide growth, so the small text starts with two.
    let smallCost = measure(small);
    let largeCost = Infinity;
    for (let tries = 0; tries < TRIES && largeCost > MOST_GROWTH * smallCost; tries++) {
      smallCost = Math.min(smallCost, measure(small));
      largeCost = Math.min(largeCost, measure(large) - costOfCopying(large));
    }
    const growth = largeCost / smallCost;
    if (growth > MOST_GROWTH)
      throw new Error(
        `A character of ${JSON.stringify({ start, unit })} costs ${growth.toFixed(1)} times as much in ${large} characters as in ${small}.`,
      );
  }
}

it('any one near miss is scanned in linear time, up to a megabyte', () => {
  for (const piece of PIECES) expectLinear('so ', piece);
});

it('values that are read and then left are scanned in linear time', () => {
  for (const piece of PIECES) expectLinear('so ', `token:${piece}a`);
});

it('any mix of near misses is scanned in linear time, whatever comes before it', async () => {
  const mix = (maxLength) =>
    fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength }).map((all) => all.join(''));
  await fc.assert(
    fc.property(mix(3), mix(5), (start, unit) => expectLinear(`so ${start}`, unit)),
    { seed: 20261221, numRuns: 100, endOnFailure: true },
  );
});
