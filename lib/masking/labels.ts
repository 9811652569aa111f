import { unescape } from 'node:querystring';
import { unlessEmpty, MASK, type SecretTest, type SecretNames } from './names';

// Finds `name=value` and `name: value` in text. It goes from one separator to the next, looks a
// bounded way back for the name, and moves past each value that it masks, so a scan is linear.

/** A part of a text, and what goes around the mask there. */
type Range = readonly [start: number, end: number, quote?: string];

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
/** After these, "token" is no secret. */
const HARMLESS_WORD = /\b(page|paging|pagination|continuation|unexpected) $/i;
/** A quote with its backslashes: `"`, or `\"` in JSON within JSON. */
const OPENING = /(\\{0,7})(["'`])/y;

const SPACES = /[ \t]*/y;
const WHITE = /\s*/y;
/** `abc` in `?token=abc&page=2`. */
const IN_QUERY = /[^&#\s"<>]+/y;
/** `abc` in `token%3Dabc%26page%3D2`. */
const ENCODED = /(?:%22)?(?:(?!%2[26]|%7D)[^&#\s"<>])+/iy;
/** `1234` in `{"pin":1234}`. */
const JSON_SCALAR = /[^\s,}\]\\]+/y;
/** In a connection string, a value may have spaces: `a b` in `;Password=a b;`. */
const TO_SEMICOLON = /[^;=\n"]{1,128}(?=;)/y;
/** Punctuation ends a value only before another name, a space or the end: passwords have it too. */
const BARE =
  /(?:(?![,;&|] ?[\w$.%[\]-]{1,60}(?: \w{1,20}){0,2}(?:=|: )|[,;&)}\]'`]{1,4}(?:\s|$)|\\+[rn"])[^\s"<>])+/y;
/** `sid=abc` in `Cookie: sid=abc; theme=dark`. */
const COOKIE = /[^\s=;"']{1,256}=(?:"[^"\s]{0,4096}"|[^\s;"'\\]*)/;
const ONE_COOKIE = new RegExp(COOKIE.source, 'y');
const COOKIES = new RegExp(`${COOKIE.source}(?:; ?${COOKIE.source}){0,200}`, 'y');
/** `Bearer ` in `Authorization: Bearer abc`. It stays readable. */
const SCHEME =
  /(?:Basic|Bearer|Token|ApiKey|Api-Key|Key|Bot|Negotiate|NTLM|SSWS|JWT|DPoP|Splunk|SharedKey) +(?=\S)/iy;
/** Schemes whose credentials are a list, to the end of the line. */
const LONG_SCHEME = /(?:Digest|OAuth|Hawk|Signature|AWS4?[\w-]{0,20}) [^\r\n]+/y;

/** Words that follow "password:" in a complaint, and are no password. */
const COMPLAINT =
  /^(\w+(ed|ing|ion|able|ly)|(in)?(valid|correct)|wrong|bad|weak|empty|unknown|unset|set|ok|yes|no|not|too|is|must|should|cannot|error|mismatch|string|path|reset|sent|flag|option)$/i;

function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function endOfUnclosed(text: string, start: number): number {
  const stack = text.indexOf('\n    at ', start);
  return stack === -1 ? text.length : stack;
}

/**
 * The inside of the quoted value at `start`. In JSON within JSON its quotes have backslashes, and
 * those of quotes inside it have more. One that is not closed runs to the end, or to a stack.
 */
function quoted(text: string, start: number): Range | undefined {
  const [opening, slashes = '', quote] = matchAt(OPENING, text, start) ?? [];
  if (!opening) return undefined;
  let run = 0;
  for (let at = start + opening.length; at < text.length; at++) {
    const isClosing = text[at] === quote && run % (2 * opening.length) === slashes.length;
    // SQL doubles a quote to escape it.
    if (isClosing && quote === "'" && text[at + 1] === quote) at++;
    else if (isClosing) return [start + opening.length, at - slashes.length];
    run = text[at] === '\\' ? run + 1 : 0;
  }
  return [start + opening.length, endOfUnclosed(text, start)];
}

function endOfBrackets(text: string, start: number): number {
  let open = 0;
  for (let at = start; at < text.length; at++) {
    const character = text[at] as string;
    const inside = '"\\'.includes(character) ? quoted(text, at) : undefined;
    if (inside) at = endOf(OPENING, text, inside[1]) - 1;
    else if ('{['.includes(character)) open++;
    else if ('}]'.includes(character) && --open === 0) return at + 1;
  }
  return text.length;
}

/** Whether a bare word after `name:` or `--name` is the rest of a sentence, and not a value. */
function isProse(name: string, word: string, after: string): boolean {
  const bare = word.replace(/[.!?:,]+$/, '');
  if (
    /^(https?:\/\/|\.{0,2}(\/[a-z._-]+){2,}$|[<([]|\$\{?[A-Z_]+\}?$)/.test(word) ||
    bare.length < 3
  )
    return true;
  if (!/^([A-Za-z][a-z]*([ _-][a-z]+)*|[A-Z][A-Z_]*|\w*(Error|Exception)|[1-5]\d\d)$/.test(bare))
    return false;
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
  if (!quote && text.startsWith('{"error"', start)) return undefined;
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
    !isTight || start > from || afterScheme > start,
  );
}

/** A name may be several words, as in `API key:`, or harmless for them, as in `page token:`. */
function testAt(
  text: string,
  at: number,
  label: Label,
  names: SecretNames,
): SecretTest | undefined {
  const { name, lead, separator } = label;
  const inQuery = separator !== ':' && ('?&#'.includes(lead) || separator.startsWith('%'));
  const own = names.testFor(name, inQuery);
  const before = lead === ' ' ? matchAt(WORDS_BEFORE, text, at)?.[1] : undefined;
  if (!before) return own;
  if (own) return /^token$/i.test(name) && HARMLESS_WORD.test(before) ? undefined : own;
  return names.isAllowed(name) ? undefined : names.testFor((before + name).toLowerCase());
}

/** What a rule is asked about a value in text. Of a list or an object, only the kind matters. */
function valueToTest(value: string): unknown {
  if (!/^[{[]/.test(value)) return value;
  if (/^.\s*.$/.test(value)) return [];
  return /^\{(\s*\\*"?[a-z_]{2,20}\\*"?: ?\d+,?){1,20}\s*\}$/i.test(value) ? { count: 0 } : [value];
}

/** Masks the value after each secret name. `mask` gives what to put in a secret's place. */
export function maskLabelled(
  text: string,
  names: SecretNames,
  mask: (secret: string) => string,
): string {
  let masked = '';
  let copied = 0;
  /** Inside a value that was read and left, only the plainest rule is tried again. */
  let readUpTo = 0;
  SEPARATOR.lastIndex = 0;
  for (let found = SEPARATOR.exec(text); found; found = SEPARATOR.exec(text)) {
    const [separator] = found;
    const [, lead = '^', given, quote, gap = ''] = matchAt(NAME_BEFORE, text, found.index) ?? [];
    // `user:42:token:abc` is a key or an ARN, and `//auth-token:8080` an address.
    const isPart = ':/'.includes(lead) && separator === ':' && text[SEPARATOR.lastIndex] !== ' ';
    if (!given || isPart || (!quote && gap.includes('\n'))) continue;
    const plain = lead === '\\' ? given.replace(/^[nrt]/, '') : given;
    const name = plain.includes('%')
      ? unescape(plain.replace(/^.*%(3F|26|2C|7B|22)(?=.)/i, ''))
      : plain;
    const label = { name, lead, quote, separator, isSpaced: gap !== '' };
    const nameAt = found.index - gap.length - (quote?.length ?? 0) - given.length;
    const isSecret = testAt(text, nameAt, label, names);
    if (!isSecret || (found.index < readUpTo && isSecret !== unlessEmpty)) continue;
    const [start, end, around = ''] = valueRange(text, SEPARATOR.lastIndex, label) ?? [0, 0];
    const value = text.slice(start, end);
    readUpTo = end;
    if (end <= start || !isSecret(valueToTest(value))) continue;
    masked += text.slice(copied, start) + around + mask(value) + around;
    copied = SEPARATOR.lastIndex = end;
  }
  return masked + text.slice(copied);
}
