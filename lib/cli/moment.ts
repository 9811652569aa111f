import { UsageError } from './usage';

const UNIT_MS = { ms: 1, s: 1e3, m: 6e4, h: 3.6e6, d: 8.64e7, w: 6.048e8 };
const AGE_PART = /(\d+(?:\.\d+)?)(ms|s|m|h|d|w)/g;
const DATE = String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)`;
const CLOCK = String.raw`(?<hour>\d\d?):(?<rest>\d\d(?::\d\d(?:\.\d+)?)?) ?(?<zone>Z|[+-]\d\d:?\d\d)?`;
const TIME = new RegExp(`^(?:${DATE}(?:[T ](?=.)|$))?(?:${CLOCK})?$`, 'i');

function ageOf(typed: string): number {
  if (typed.replace(AGE_PART, '') !== '') return NaN;
  return [...typed.matchAll(AGE_PART)].reduce(
    (sum, [, count, unit]) => sum + Number(count) * UNIT_MS[unit as keyof typeof UNIT_MS],
    0,
  );
}

function timeOf(typed: string, now: Date): number {
  const parts = TIME.exec(typed)?.groups;
  if (!parts) return NaN;
  const two = (part: string | number): string => String(part).padStart(2, '0');
  const { year = now.getFullYear(), month = now.getMonth() + 1, day = now.getDate() } = parts;
  const { hour = 0, rest = '00', zone = '' } = parts;
  const date = `${year}-${two(month)}-${two(day)}`;
  // `Date` would take 30 February for a day in March.
  if (!new Date(date).toJSON()?.startsWith(date)) return NaN;
  return Date.parse(`${date}T${two(hour)}:${rest}${zone.toUpperCase()}`);
}

/** The value of `--since` or `--until`: an age, or a time that is local unless it names a zone. */
export function momentOf(flag: string, given: string, now: Date): number {
  const typed = given.trim();
  const age = ageOf(typed);
  const moment = Number.isNaN(age) ? timeOf(typed, now) : now.getTime() - age;
  if (typed !== '' && !Number.isNaN(moment)) return moment;
  throw new UsageError(
    `${flag} needs an age such as 15m, 2h or 1d, or a time such as 09:30 or ` +
      `2026-01-05T09:30:00Z, not "${given}".`,
  );
}
