import { unescape } from 'node:querystring';
import { MASK, type OnFound, type Range } from './mask';
import type { SecretNames, SecretRule } from './names';
import { endOf, endOfBrackets, matchAt, quoted, WHITE } from './quotes';
import { statementStart } from './sql';
import { masksAnyWord } from './value-tests';

// Finds `name=value` and `name: value` in text. It goes from one separator to the next, looks a
// bounded way back for the name, and moves past each value that it masks, so a scan is linear.

/** Not the colons of `https://` and `12:30`. */
export const COLON = /:(?!\/\/|(?<=\d\d:)\d\d\b)/;
/** Nor those of `a::b` and `file.js:12:5`, nor a comparison. */
const SEPARATOR = new RegExp(
  `(?<![=!<>])(?:=>|:=|=(?!=+(?:\\s|$)))|(?<!:)${COLON.source}(?!:|\\d+:\\d)|%3[AD]`,
  'gi',
);
/** Looks back from a separator. In `{"token" :`, its groups are `"`, `token`, `"` and the space. */
const NAME_BEFORE =
  /(?<=(?:^|([^\w$.%[\]\u00c0-\u052f-]))([\w$.%[\]\u00c0-\u052f-]{1,100})(\\{0,7}["'`]|%22)?(\s{0,40}))/y;
/** Up to three words before a name: `Stripe API ` in `Stripe API key:`. */
const WORDS_BEFORE = /(?<=\b((?:[A-Za-z\d]{2,20} ){1,3}))/y;
/** `Unexpected ` in `Unexpected token: x`, after which "token" is no secret. */
const HARMLESS_WORD = /\b(page|paging|pagination|continuation|unexpected|first|per) $/i;
/** `10.0.0.7`, which comes before a port and is no name. */
const IP_ADDRESS = /^\d+\.\d+\.\d+\.\d+$/;
/** `fail=2`, beside which `pass=1500` is a count. */
const TEST_RESULT = /^(?=[^]*\bpass\W{1,4}\d{1,6}(?:[\s,;}]|$))[^]*\bfail(ed|ures?)?\W{1,4}\d/;
/** `API key:` at the end of a message. */
const LAST_LABEL = /[\w\u00c0-\u052f .-]+(?:[:=]|=>) ?$/;
/** `password` as a whole message or argument. */
const NAME_ALONE = /^[\w.-]{1,64}$/;

const SPACES = /[ \t]*/y;
/** `abc` in `?token=abc&page=2`. */
const IN_QUERY = /[^&#\s"<>]+/y;
/** `abc` in `token%3Dabc%26page%3D2`. */
const ENCODED = /(?:%22)?(?:(?!%2[26]|%7D)[^&#\s"<>])+/iy;
/** `1234` in `{"pin":1234}`. */
const JSON_SCALAR = /[^\s,}\]\\]+/y;
/** In a connection string, a value may have spaces: `a b` in `;Password=a b;`. */
const TO_SEMICOLON = /[^;=\n"]{1,128}(?=;)/y;
/** `a,b` in `pw=a,b, user=ada`. Punctuation ends a value only before a name, a space or the end. */
const BARE =
  /(?:(?![,;&|] ?[\w$.%[\]-]{1,60}(?: \w{1,20}){0,2}(?:=|: )|[,;&)}\]'`]{1,4}(?:\s|$)|\\{1,16}[rn"])[^\s"<>])+/y;
/** `sid=abc` in `Cookie: sid=abc; theme=dark`. */
const COOKIE = /[^\s=;"']{1,256}=(?:"[^"\s]{0,4096}"|[^\s;"'\\]*)/;
const ONE_COOKIE = new RegExp(COOKIE.source, 'y');
const COOKIES = new RegExp(`${COOKIE.source}(?:; ?${COOKIE.source}){0,200}`, 'y');
/** `Bearer ` in `Authorization: Bearer abc`. It stays readable. */
const SCHEME =
  /(?:Basic|Bearer|Token|ApiKey|Api-Key|Key|Bot|Negotiate|NTLM|SSWS|JWT|DPoP|Splunk|SharedKey)[ \t]+(?=\S)/iy;
/** `Digest username="ada", response="…"`, whose credentials run to the end of the row. */
const LONG_SCHEME = /(?:Digest|OAuth|Hawk|Signature|AWS4?[\w-]{0,20}) [^\r\n]+/y;

/** `$1`, `?`, `@p1`, `u.token`, `EXCLUDED."token"` or `crypt(`, which SQL has in a value's place. */
const SQL_EXPRESSION =
  / ?(?:(?:[$:@](?:p|slonik_|sequelize_)?\d{1,3}|\?\d{0,3}|default\b|[a-z]\w{0,20}\.\w{0,20}(?:token|password|secret|hash)\b)(?=[\s,);]|::|\\*["']|$)|excluded\.|(?:any|values|crypt|coalesce|lower|md5|sha2?|digest|cast) ?\(|case\s)/iy;
/** `{ input: 812, output: 40 }` */
const COUNTS = /^\{(\s*\\*"?[a-z_]{2,20}\\*"?: ?\d+,?){1,20}\s*\}$/i;
const LONGEST_JSON = 2048;

/** `invalid` or `must`, which follow "password:" in a complaint, and are no password. */
const COMPLAINT =
  /^(\w+(ed|ing|ion|able|ly)|(in)?(valid|correct)|wrong|bad|weak|empty|unknown|unset|set|ok|yes|no|not|too|is|must|should|cannot|error|mismatch|string|path|reset|sent|flag|option)$/i;

/** `https://…`, `./keys/app.pem`, `<none>` or `$TOKEN`, which say where a secret is. */
const PLACE = /^(https?:\/\/|\.{0,2}(\/[a-z._-]+){2,}$|[<([]|\$\{?[A-Z_]+\}?$)/;
/** `expired`, `not_found`, `ENOENT`, `TypeError` or `401` */
const WORDS = /^([A-Za-z][a-z]*([ _-][a-z]+)*|[A-Z][A-Z_]*|\w*(Error|Exception)|[1-5]\d\d)$/;

/** Whether a bare word after `name:` or `--name` is the rest of a sentence, and not a value. */
function isProse(name: string, word: string, after: string): boolean {
  const bare = word.replace(/[.!?:,]+$/, '');
  if (PLACE.test(word) || bare.length < 3) return true;
  if (!WORDS.test(bare)) return false;
  if (/cv[vcn]|code$/i.test(name) && /\d/.test(bare)) return false;
  // Keys and tokens are not words. A password may be one.
  if (!/pass|pwd/i.test(name)) return bare.length < 24 || /[ _-]/.test(bare);
  return COMPLAINT.test(bare) || (/^[a-z]+$/i.test(bare) && /^ [a-z]+ [a-z]/.test(after));
}

/** The value at `start`, which is quoted or bare. With `mayBeProse`, words are passed over. */
export function valueAt(
  text: string,
  start: number,
  name: string,
  mayBeProse: boolean,
): Range | undefined {
  const inside = quoted(text, start);
  if (inside) return inside;
  // Only its start is read for this, as the next separator may be within it.
  const head = text.slice(start, start + 96);
  const word = head.slice(0, Math.min(endOf(BARE, head, 0), 64));
  if (mayBeProse && isProse(name, word, head.slice(word.length))) return undefined;
  return [start, endOf(BARE, text, start)];
}

interface Label {
  readonly name: string;
  readonly lead: string;
  /** The quote that closes the name, as in JSON. */
  readonly quote: string | undefined;
  readonly separator: string;
  readonly isSpaced: boolean;
}

function valueRange(
  text: string,
  from: number,
  { name, lead, quote, separator, isSpaced }: Label,
  { isUsers }: SecretRule,
): Range | undefined {
  if (separator.startsWith('%')) return [from, endOf(ENCODED, text, from)];
  const isTight = separator === '=' && !isSpaced;
  // After `name=`, a space usually means that the value is empty.
  const start =
    isTight && !/^ [^\s=]{1,64}(\s|$)/.test(text.slice(from, from + 67))
      ? from
      : endOf(quote ? WHITE : SPACES, text, from);
  if (text.startsWith(MASK, start)) return undefined;
  // As in `Error refreshing token: {"error":"invalid_grant"}`.
  if (!quote && !isUsers && text.startsWith('{"error"', start)) return undefined;
  if (isTight && '?&#'.includes(lead))
    return quoted(text, from) ?? [from, endOf(IN_QUERY, text, from)];
  if (/[{[]/.test(text[start] ?? '') && (quote || !isTight || text[start] === '{'))
    return [start, endOfBrackets(text, start), quote];
  if (quote && separator === ':')
    return quoted(text, start) ?? [start, endOf(JSON_SCALAR, text, start), quote];

  const listed = /cookies?$/i.test(name)
    ? /^set/i.test(name)
      ? ONE_COOKIE
      : COOKIES
    : isTight && lead === ';'
      ? TO_SEMICOLON
      : LONG_SCHEME;
  const end = quoted(text, start) ? start : endOf(listed, text, start);
  if (end > start) return [start, end];
  const afterScheme = endOf(SCHEME, text, start);
  if (text.startsWith(MASK, afterScheme)) return undefined;
  const isHeader = afterScheme > start && /authorization$/i.test(name);
  return valueAt(
    text,
    afterScheme,
    isHeader ? 'password' : name,
    !isUsers && (!isTight || start > from || afterScheme > start),
  );
}

/** A name may be several words, as in `API key:`, or harmless for them, as in `page token:`. */
function ruleAt(
  text: string,
  at: number,
  label: Label,
  names: SecretNames,
): SecretRule | undefined {
  const { name, lead, separator } = label;
  const inQuery = separator !== ':' && ('?&#'.includes(lead) || separator.startsWith('%'));
  if (separator === ':' && IP_ADDRESS.test(name)) return undefined;
  const own = names.ruleFor(name, inQuery);
  if (own?.isUsers) return own;
  if (own && name === 'pass' && TEST_RESULT.test(text.slice(Math.max(at - 40, 0), at + 60)))
    return undefined;
  const before = lead === ' ' ? matchAt(WORDS_BEFORE, text, at)?.[1] : undefined;
  if (!before) return own;
  if (own) return /^token$/i.test(name) && HARMLESS_WORD.test(before) ? undefined : own;
  // A number belongs to the name before it, as in `Unseal Key 1:`.
  const words = /^\d\d?$/.test(name) ? before : before + name;
  return names.isAllowed(name) ? undefined : names.ruleFor(words.toLowerCase());
}

/** What a rule is asked about a value in text. A short list or object in JSON is itself. */
function valueToTest(value: string): unknown {
  if (!/^[{[]/.test(value)) return value;
  if (/^.\s*.$/.test(value)) return [];
  if (COUNTS.test(value)) return { count: 0 };
  if (value.length > LONGEST_JSON || !/"(name|type|kind)":/.test(value)) return [value];
  try {
    return JSON.parse(value);
  } catch {
    return [value];
  }
}

/** Finds the value after each secret name. */
export function findLabelled(text: string, names: SecretNames, onFound: OnFound): void {
  /** Inside a value that was read and left, only a rule that leaves next to nothing is tried. */
  let readUpTo = 0;
  let sqlAt: number | undefined;
  SEPARATOR.lastIndex = 0;
  for (let found = SEPARATOR.exec(text); found; found = SEPARATOR.exec(text)) {
    const [separator] = found;
    const from = SEPARATOR.lastIndex;
    const [, lead = '^', given, quote, gap = ''] = matchAt(NAME_BEFORE, text, found.index) ?? [];
    // `user:42:token:abc` is a key or an ARN, and `//auth-token:8080` an address.
    const isPart = ':/'.includes(lead) && separator === ':' && text[from] !== ' ';
    if (!given || isPart || (!quote && gap.includes('\n'))) continue;
    const plain = lead === '\\' ? given.replace(/^[nrt]/, '') : given;
    const name = plain.includes('%')
      ? unescape(plain.replace(/^.*%(3F|26|2C|7B|22)(?=.)/i, ''))
      : plain;
    const label = { name, lead, quote, separator, isSpaced: gap !== '' };
    const nameAt = found.index - gap.length - (quote?.length ?? 0) - given.length;
    const rule = ruleAt(text, nameAt, label, names);
    if (!rule || (found.index < readUpTo && !masksAnyWord(rule.test))) continue;
    if (separator === '=' && endOf(SQL_EXPRESSION, text, from) > from) {
      sqlAt ??= statementStart(text);
      if (quote ?? (sqlAt !== -1 && sqlAt < from)) continue;
    }
    const range = valueRange(text, from, label, rule);
    if (!range) continue;
    const [start, end] = range;
    readUpTo = Math.max(readUpTo, end);
    const isEmpty = end <= start && !(rule.isUsers && /["']/.test(text[start - 1] ?? ''));
    if (isEmpty || !rule.test(valueToTest(text.slice(start, end)))) continue;
    onFound(range, rule.reason);
    SEPARATOR.lastIndex = end;
  }
}

/** Why to mask a value that comes after `message`, if that is a label such as `password:`. */
export function reasonAfterLabel(
  message: string,
  value: string,
  names: SecretNames,
): string | undefined {
  const [last] = LAST_LABEL.exec(message.slice(-64)) ?? [];
  const label = last ?? (NAME_ALONE.test(message) ? `${message}:` : undefined);
  if (!label) return undefined;
  let first: string | undefined;
  findLabelled(`${label} ${value.slice(0, 128)}`, names, ([start], reason) => {
    if (start <= label.length + 2) first ??= reason;
  });
  return first;
}
