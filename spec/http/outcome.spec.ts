import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { judge } from '../../lib/http/outcome';
import { ROOT } from '../support/files';

const whole = (status, more = {}) => ({ status, isWhole: true, ...more });
const cut = (status, more = {}) => ({ status, isWhole: false, ...more });
const THROWN = { hasThrown: true };
const EVENTS = { isEventStream: true };

const TABLE = [
  [
    'A whole answer with a status below 400',
    'ok',
    'info',
    [whole(101), whole(200), whole(399), whole(200, THROWN), whole(200, EVENTS)],
  ],
  [
    'A whole answer with a 4xx, also after a throw',
    'ok',
    'warn',
    [whole(400), whole(499), whole(404, THROWN)],
  ],
  ['A 5xx', 'error', 'error', [whole(500), whole(503, THROWN), cut(500), cut(500, EVENTS)]],
  [
    'An error cut the answer off, or left none',
    'error',
    'error',
    [cut(200, THROWN), cut(undefined, THROWN), cut(200, { ...THROWN, ...EVENTS })],
  ],
  [
    'A streamed body failed',
    'error',
    'error',
    [whole(200, { hasBodyFailed: true }), cut(200, { hasBodyFailed: true })],
  ],
  ['The client closed a `text/event-stream`', 'aborted', 'info', [cut(200, EVENTS)]],
  [
    'The client left, or the connection timed out',
    'aborted',
    'warn',
    [cut(undefined), cut(200), cut(404), cut(undefined, EVENTS), cut(404, EVENTS)],
  ],
];

it.each(TABLE)('%s: %s, at %s', (_ending, outcome, level, cases) => {
  // `info` is the level of a success, which `judge` leaves to the options.
  const expected = { outcome, level: level === 'info' ? undefined : level };
  for (const facts of cases) expect({ facts, ...judge(facts) }).toEqual({ facts, ...expected });
});

it('is the table that the manual shows', () => {
  const page = readFileSync(join(ROOT, 'docs/requests.md'), 'utf8');
  const rows = [...page.matchAll(/^\| (.*?) +\| `(ok|error|aborted)` +\| `(\w+)` +\|$/gm)];
  expect(rows.map((row) => row.slice(1))).toEqual(TABLE.map((row) => row.slice(0, 3)));
});
