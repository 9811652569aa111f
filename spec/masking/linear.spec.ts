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
  ...['/reset/', 'credentials a:', '[REDACTED]', '/a', '$2b$12$', 'secrets: [{"name":'],
];

/**
 * Logs a megabyte made of `unit`. A linear scan of it takes about a second at worst, and a quadratic
 * one many minutes, so the watchdog only turns a hang into a failure.
 */
function logRepeated(start, unit) {
  const { log, lines } = testLogger({
    limits: { stringBytes: MEGABYTE, lineBytes: 16 * MEGABYTE },
  });
  const text = start + unit.repeat(Math.floor((MEGABYTE - 1024) / unit.length));
  runInNewContext('run()', { run: () => log.info('m', { text }) }, { timeout: 30_000 });
  const [line] = lines();
  // A rule that overflows the stack would mask the whole value.
  expect(line.text).not.toBe('[REDACTED]');
  expect(line.text).not.toContain('[Truncated');
}

it('a megabyte of any one near miss is scanned', () => {
  for (const piece of PIECES) logRepeated('so ', piece);
});

it('a megabyte of values that are read and then left is scanned', () => {
  for (const piece of PIECES) logRepeated('so ', `token:${piece}a`);
});

it('a megabyte of any mix of near misses is scanned, whatever comes before it', () => {
  const mix = (maxLength) =>
    fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength }).map((all) => all.join(''));
  fc.assert(
    fc.property(mix(3), mix(5), (start, unit) => logRepeated(`so ${start}`, unit)),
    { seed: 20261221, numRuns: 100, endOnFailure: true },
  );
});
