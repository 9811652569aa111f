import type { DataRecord } from '../../values/data';
import { noticeOnce } from '../terminal';

const ISO = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{3})?Z$/;
/** `10:05:07`, and what follows it in `10:05:07.123`, `10:05:07,123` or `10:05:07:123`. */
const FRACTION = /(?<![\d:])(\d\d?:(\d\d):(\d\d))([:.,])(\d+)/;
/** `12-01-2026`, `12/1/26` or `12.01.2026`, at the start. */
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d),?(?=\s)/;
const CLOCK_ALONE = /^\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?$/i;
const FIX = 'Have the logger write dates as YYYY-MM-DD.';

/** The order of the last date that could be read in only one way. */
let isDayFirst = false;

/** winston's `ms`, as in `HH:mm:ss:ms`, is the minute and the second once more, and no fraction. */
function withFraction(
  _all: string,
  clock: string,
  m: string,
  s: string,
  joint: string,
  rest: string,
): string {
  const mayBeMs = joint === ':' || rest.length !== 3;
  return mayBeMs && rest === `${Number(m)}${Number(s)}` ? clock : `${clock}.${rest}`;
}

/** A date whose year comes last, as `month/day/year`, which is how `Date` reads one. */
function monthFirst(
  date: string,
  first: string,
  joint: string,
  second: string,
  year: string,
): string {
  const [a, b] = [Number(first), Number(second)];
  // `26-01-05` may just as well start with its year.
  if (year.length === 2 && a > 12 && joint !== '.') return date;
  if (joint === '.' || a > 12 || b > 12) isDayFirst = b <= 12;
  else if (a !== b) {
    const order = isDayFirst ? 'day first, like an earlier date' : 'month first';
    noticeOnce(
      order,
      `the date ${date} may start with its day or its month, and is read ${order}. ${FIX}`,
    );
  }
  const fullYear = year.padStart(4, '20');
  return isDayFirst ? `${b}/${a}/${fullYear}` : `${a}/${b}/${fullYear}`;
}

/** When a line was written, in milliseconds, or `NaN`. A time is local unless it names a zone. */
export function timeOf({ timestamp }: DataRecord): number {
  if (typeof timestamp !== 'string') return NaN;
  if (ISO.test(timestamp)) return Date.parse(timestamp);
  const text = timestamp.trim().replace(FRACTION, withFraction).replace(YEAR_LAST, monthFirst);
  if (CLOCK_ALONE.test(text)) {
    noticeOnce('no date', `the time ${timestamp} has no date, and is read as today's. ${FIX}`);
    return Date.parse(`${new Date().toDateString()} ${text}`);
  }
  const date = new Date(text);
  // `Date` puts a date that has no year in 2001.
  return date.getFullYear() === 2001 && !text.includes('2001') ? NaN : date.getTime();
}
