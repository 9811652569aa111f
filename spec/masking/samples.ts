import { testLogger } from '../support/lines';

export const MASK = '[REDACTED]';
export const CARD = '4242424242424242';
export const GITHUB = `ghp_${'a1B2'.repeat(9)}`;

export function rowOf(args, options = {}) {
  const { log, rows } = testLogger(options);
  log.info(...args);
  expect(rows).toHaveLength(1);
  return rows[0];
}
