import type { CardHint } from './cards';
import { findKubernetesData } from './kubernetes';
import { COLON, findLabelled } from './labels';
import { maskFound, type OnFound } from './mask';
import { DEFAULT_SECRET_NAMES, type SecretNames } from './names';
import { findPhrases, PHRASE_CUES, PHRASE_STARTS } from './phrases';
import { findInQueryLog } from './query-logs';
import { findShapes, SHAPE_CUES, SHAPE_STARTS } from './shapes';
import { SQL_LEAD } from './sql';
import { findInTables } from './tables';

// All the built-in rules for text, and the quick filters that say when none of them can match.

/** How one text is searched. */
export interface TextOptions {
  readonly names: SecretNames;
  readonly shapes: boolean;
  /** What the name of the text's field says of a long number in it. */
  readonly cardHint?: CardHint;
  /** Whether the text was cut, and may end in the middle of a password. */
  readonly isCut?: boolean;
}

// `pw` in `db://ada:pw@host`. People leave `/`, `?`, `#` and `@` unescaped in passwords, but in
// `http://host:8080/@ada` the digits are a port.
const URL_PASSWORD =
  /(:\/\/[^\s:/?#"[]{0,256}:)([^\s/?#"]*|(?!\d+,|(?<=(?:http|ws)s?:\/\/[^/]{0,257})\d+[/?#])[^\s@"]{0,256}[^\s/?#"]{0,256})(?=@)/g;
/** `pw` in `ada:pw@tcp(db:3306)/shop` and `ada:pw@db.internal:5432`, which have no scheme. */
const ADDRESS_PASSWORD =
  /((?<![^\s"'=(])(?!(?:mailto|sips?):)[\w.-]{1,64}:)([^\s:/@"]{3,128})(?=@(?:(?:tcp|unix)\(|[\w.-]{1,128}:\d{2,5}\b))/g;
/** A long user name with no password, as in `https://<token>@github.com`. */
const URL_TOKEN = /(:\/\/)([\w.~%-]{20,})(?=(?::(?:x-oauth-basic|[xX])?)?@(?![^\s/@]{0,256}@))/g;
/** `hun` in `db://ada:hun`, where a limit cut off the rest. */
const CUT_URL_PASSWORD = /(:\/\/[^\s:/?#"[]{0,256}:)([^\s/@]*)$/g;

/** Taking the character before the word is quicker than looking back at it. */
const atWordStart = (leads: string): string => `(?:^|[^A-Za-z\\d])(?:${leads})`;

/**
 * Matches in each text that has a phrase or a shape, or an escape such as `\n` or `%20`, which can
 * hide the start of a word. The rules for `=` and `:` do not need it.
 */
export const MAY_HOLD_SECRET = new RegExp(
  [
    atWordStart([...SHAPE_STARTS, ...PHRASE_STARTS].join('|')),
    ...SHAPE_CUES,
    ...PHRASE_CUES,
    '\\\\[nrt]|%[\\dA-F]{2}',
  ].join('|'),
);
export const MAY_HOLD_SQL = new RegExp(atWordStart(SQL_LEAD));

/** Looks back from the colon in `connect ECONNREFUSED 10.0.0.7:5432`, which follows no name. */
const NOT_AFTER_ADDRESS = /(?<! \d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}:(?=\d))/;

/** Anything but printable ASCII, and `"`, `%`, `=`, `@`, `\` or a colon. */
const SPECIAL_CHARACTER = new RegExp(
  `[^ !#$&-<>?A-[\\]-~]|${COLON.source}${NOT_AFTER_ADDRESS.source}`,
);

/** No shape is as short as this. */
const SHORT_LENGTH = 12;
/** `A-1042` */
const SHORT_WORD = /^[\w.-]*$/;
/** `/orders/1042` */
const SHORT_SEGMENTS = new RegExp(`^(?:/[A-Za-z\\d-]{0,${SHORT_LENGTH}}){1,16}$`);

function hasOnlyShortWords(text: string): boolean {
  if (text[0] === '/') return SHORT_SEGMENTS.test(text);
  return text.length <= SHORT_LENGTH && SHORT_WORD.test(text);
}

/** The quick filter. True means that the text has nothing to mask, repair or escape. */
export function isPlainText(text: string): boolean {
  if (hasOnlyShortWords(text)) return true;
  return !SPECIAL_CHARACTER.test(text) && !MAY_HOLD_SECRET.test(text) && !MAY_HOLD_SQL.test(text);
}

function findInUrls(
  pattern: RegExp,
  reason: string,
  text: string,
  names: SecretNames,
  onFound: OnFound,
): void {
  if (!names.ruleCalled(reason)) return;
  for (const { 1: lead = '', 2: secret = '', index } of text.matchAll(pattern))
    onFound([index + lead.length, index + lead.length + secret.length], reason);
}

/** The rules that go from a `=`, a `:` or an `@`. */
export function findByPunctuation(text: string, options: TextOptions, onFound: OnFound): void {
  const { names } = options;
  findLabelled(text, names, onFound);
  if (text.includes('@') && text.includes(':')) {
    findInUrls(ADDRESS_PASSWORD, 'URL password', text, names, onFound);
    findInUrls(URL_TOKEN, 'URL user', text, names, onFound);
    findInUrls(URL_PASSWORD, 'URL password', text, names, onFound);
  }
  if (options.isCut) findInUrls(CUT_URL_PASSWORD, 'URL password', text, names, onFound);
}

/** Finds the secrets inside a string. docs/masking.md lists what it finds. */
export function findSecrets(text: string, options: TextOptions, onFound: OnFound): void {
  const { names } = options;
  findByPunctuation(text, options, onFound);
  if (MAY_HOLD_SECRET.test(text)) {
    if (options.shapes) findShapes(text, options.cardHint, onFound);
    findPhrases(text, names, onFound);
  }
  if (MAY_HOLD_SQL.test(text)) findInQueryLog(text, names, onFound);
  findKubernetesData(text, names, onFound);
  findInTables(text, names, onFound);
}

/**
 * Masks what the built-in rules find in a URL, such as its password and its secret parameters.
 *
 * @example
 * maskUrl('https://ada:pw@example.com/?token=abc');
 * // 'https://ada:[REDACTED]@example.com/?token=[REDACTED]'
 */
export function maskUrl(url: string | URL): string {
  const options = { names: DEFAULT_SECRET_NAMES, shapes: true };
  return maskFound(String(url), false, (text, onFound) => findSecrets(text, options, onFound));
}
