import { COLON, maskLabelled, valueAt } from './labels';
import { DEFAULT_SECRET_NAMES, looksRandom, MASK, type SecretNames } from './names';
import { maskShapes, SHAPE_SOURCE, WORD_START } from './shapes';
import { INSERT_VERB, maskInsert } from './sql';

// Every repetition below is bounded or stops at the next match's start, so a scan is linear.

/** How one text is masked. */
export interface TextOptions {
  readonly names: SecretNames;
  readonly shapes: boolean;
  /** Whether the text was cut, and may end in the middle of a password. */
  readonly isCut?: boolean;
  /** Is called with each secret that is masked. */
  readonly onSecret?: (secret: string) => void;
}

// `pw` in `db://ada:pw@host`. People leave `/`, `?`, `#` and `@` unescaped in passwords, but in
// `http://host:8080/@ada` the digits are a port.
const URL_PASSWORD =
  /(:\/\/[^\s:/?#"[]{0,256}:)([^\s/?#"]*|(?!\d+,|(?<=(?:http|ws)s?:\/\/[^/]{0,257})\d+[/?#])[^\s@"]{0,256}[^\s/?#"]{0,256})(?=@)/g;
/** A long user name with no password, as in `https://<token>@github.com`. */
const URL_TOKEN = /(:\/\/)([\w.~%-]{20,})(?=(?::(?:x-oauth-basic|[xX])?)?@(?![^\s/@]{0,256}@))/g;
/** `hun` in `db://ada:hun`, where a limit cut off the rest. */
const CUT_URL_PASSWORD = /(:\/\/[^\s:/?#"[]{0,256}:)([^\s/@]*)$/;

/** Programs that take a password after a short flag. */
export const PASSWORD_FLAGS: [program: string, flag: string][] = [
  ['mysql|mysqldump|mysqladmin|mariadb|mongo|mongosh|mongodump|mongorestore|sshpass', '-p'],
  ['docker login|podman login|az login|oc login|cf login', '-p'],
  ['redis-cli|valkey-cli', '-a'],
  ['sqlcmd|bcp', '-P'],
];

interface Phrase {
  /** What leads up to the secret. It starts a word. */
  readonly lead: string;
  readonly secret: string;
  /** Without this test, every match is masked. `name` is the pattern's group of that name. */
  readonly isSecret?: (secret: string, names: SecretNames, name: string) => boolean;
}

const QUOTED = `(?<=')(?:[^'\\\\]|\\\\.){1,256}(?=')|(?<=")[^"]{1,256}(?=")`;
const WORD = `[^\\s'"\`,;)]{4,}`;
const byName: Phrase['isSecret'] = (secret, names, name) => names.isSecret(name, secret);

function isBasicLogin(base64: string): boolean {
  return /^[ -~]*:[ -~]+$/.test(Buffer.from(base64, 'base64').toString('latin1'));
}

/** Secrets that a phrase gives away, with no `=` or `:` between the name and the value. */
const PHRASES: Phrase[] = [
  {
    lead: '(?:[Bb]earer|BEARER) ',
    secret: '[\\w.~+/-]{16,}=*',
    isSecret: (secret) => !/^[a-z]+(-[a-z]+)+$/.test(secret),
  },
  { lead: 'Basic ', secret: '[A-Za-z\\d+/]{8,}=*', isSecret: isBasicLogin },
  {
    lead: `(?:IDENTIFIED (?:WITH \\w{1,40} )?BY|identified by|PASSWORD|(?:with|encrypted) password) ['"]`,
    secret: QUOTED,
  },
  {
    lead: `(?<name>[Pp]ass(?:word|phrase|code))(?: is| was| to)? ['"\`]?`,
    secret: WORD,
    isSecret: (secret, names, name) =>
      !/^(\d+\D?|(sha|md|argon|pbkdf|base|utf)-?\d.*)$/i.test(secret) &&
      /\D{2}/.test(secret) &&
      looksRandom(secret, 6) &&
      names.isSecret(name, secret),
  },
  {
    lead: `(?<name>[Tt]oken|[Ss]ecret|(?:API|api)[ _]?[Kk]ey)(?: is| was)? ['"\`]?`,
    secret: '[\\w.~+/=-]{20,}',
    isSecret: (secret, names, name) =>
      looksRandom(secret) && !/\/.*\/|^[a-z]+_/.test(secret) && names.isSecret(name, secret),
  },
  {
    lead: '(?<name>OTP|otp|PIN|CV[VC]|cv[vc]|(?:[Vv]erification|[Ss]ecurity|[Ll]ogin|[Oo]ne-time|2FA|MFA) code)(?: is| was)? ',
    secret: '\\d{3,8}(?![\\w.-]\\w)',
    isSecret: byName,
  },
  {
    lead: `AUTH (?:[\\w.-]{1,64} (?=\\S*\\d))?`,
    secret: WORD,
    isSecret: (secret) => /\d/.test(secret),
  },
  { lead: `"(?:AUTH|auth)" (?:"[^"]{1,64}" )?"`, secret: QUOTED },
  { lead: `(?<name>requirepass|masterauth) ['"]?`, secret: WORD, isSecret: byName },
  { lead: `curl [^\\n]{0,300}?(?:-u|--user) ?['"]?[^\\s:]{0,64}:`, secret: '[^\\s\'"]+' },
  ...PASSWORD_FLAGS.map(([program, flag]) => ({
    lead: `(?:${program}) (?:[^\\n|;&]{0,300}? )?${flag} ?['"]?`,
    secret: '(?!\\d{2,5}(?::\\d+)?\\s|-)[^\\s\'"]{3,}',
  })),
  // A name and its value, in JSON and in YAML.
  {
    lead: '"(?:name|key)": ?"(?<name>[^"]{1,64})",\\s{0,40}"value": ?"',
    secret: QUOTED,
    isSecret: byName,
  },
  {
    lead: `name: (?<name>[\\w.-]{1,64})\\n {0,40}value: ['"]?`,
    secret: `[^\\n'"]{1,4000}`,
    isSecret: byName,
  },
  // PostgreSQL's details, and MySQL's message.
  {
    lead: 'Key \\((?<name>[^()]{1,100})\\)=\\(',
    secret: '[^\\n]{1,1000}(?=\\))',
    isSecret: (secret, names, name) => name.split(',').some((each) => names.isSecret(each, secret)),
  },
  { lead: 'Failing row contains \\(', secret: '[^\\n]{1,4000}(?=\\))' },
  {
    lead: "Duplicate entry '",
    secret: "[^']{1,256}(?=' for key '(?<name>[^']{1,100})')",
    isSecret: (secret, names, name) =>
      [name, name.replace(/_(key|unique|idx)$/i, '')].some((each) => names.isSecret(each, secret)),
  },
  // XML. The lead looks for the closing tag, or `<anonymous>` would send each stack through every rule.
  {
    lead: '(?<=<)(?<name>[\\w:.-]{2,60})(?: [^<>]{0,200})?>(?:<!\\[CDATA\\[|(?=[^<]{1,4000}</))',
    secret: '(?<=\\[)[^\\]]{1,4000}(?=\\]\\]>)|[^<]{1,4000}(?=</)',
    isSecret: byName,
  },
];

const PHRASE_PATTERNS = PHRASES.map(({ lead, secret, isSecret }) => ({
  pattern: new RegExp(`${WORD_START}(?<lead>${lead})(?<secret>${secret})`, 'g'),
  isSecret,
}));

/** `--token ` in `deploy --token abc`. */
const FLAG = /(?<![^\s"'])--?([a-z][\w-]{1,60}) +(?!-)/gi;

const unnamed = (source: string): string => source.replace(/\(\?<name>/g, '(?:');
const LEADS = [...PHRASES.map(({ lead }) => unnamed(lead)), INSERT_VERB].join('|');

/** Matches where a phrase, shape or flag may start. The rules for `=` and `:` do not need it. */
const SECRET_START = `(?<![A-Za-z\\d])(?:${LEADS}|${SHAPE_SOURCE}|-[a-zA-Z][\\w-]{1,60} )`;
/** The same, or an escape such as `\n` or `%20`, which can hide the start of a word. */
export const MAY_HOLD_SECRET = new RegExp(`${SECRET_START}|\\\\[nrt]|%[\\dA-F]{2}`);

/**
 * The quick filter. A string that it does not match has nothing to mask, repair or escape: it is
 * printable ASCII without `"`, `%`, `=`, `@`, `\`, a colon, or the start of a secret.
 */
export const NOT_PLAIN = new RegExp(`[^ !#$&-<>?A-[\\]-~]|${COLON.source}|${SECRET_START}`);

function maskFlags(text: string, names: SecretNames, mask: (secret: string) => string): string {
  let masked = '';
  let copied = 0;
  FLAG.lastIndex = 0;
  for (let found = FLAG.exec(text); found; found = FLAG.exec(text)) {
    const [, name = ''] = found;
    if (!names.testFor(name) || name.startsWith('no-')) continue;
    const [start, end] = valueAt(text, FLAG.lastIndex, name, true) ?? [0, 0];
    if (end <= start) continue;
    FLAG.lastIndex = end;
    if (!names.isSecret(name, text.slice(start, end))) continue;
    masked += text.slice(copied, start) + mask(text.slice(start, end));
    copied = end;
  }
  return masked + text.slice(copied);
}

/** Masks the secrets inside a string. docs/values.md lists what it finds. */
export function maskText(text: string, { names, shapes, isCut, onSecret }: TextOptions): string {
  const mask = (secret: string): string => {
    onSecret?.(secret);
    return MASK;
  };
  const maskSecond = (_found: string, lead: string, secret: string): string => lead + mask(secret);
  let masked = text;
  if (masked.includes('@') && masked.includes('://'))
    masked = masked.replace(URL_TOKEN, maskSecond).replace(URL_PASSWORD, maskSecond);
  if (isCut) masked = masked.replace(CUT_URL_PASSWORD, maskSecond);
  if (MAY_HOLD_SECRET.test(masked)) {
    if (shapes) masked = maskShapes(masked, mask);
    for (const { pattern, isSecret } of PHRASE_PATTERNS) {
      masked = masked.replace(pattern, (found, ...rest: unknown[]) => {
        const {
          lead = '',
          secret = '',
          name = '',
        } = rest.at(-1) as Record<string, string | undefined>;
        return secret === MASK || isSecret?.(secret, names, name) === false
          ? found
          : lead + mask(secret);
      });
    }
    masked = maskInsert(maskFlags(masked, names, mask), names, mask);
  }
  return maskLabelled(masked, names, mask);
}

/**
 * Masks what the built-in rules find in a URL, such as its password and its secret parameters.
 *
 * @example
 * maskUrl('https://ada:pw@example.com/?token=abc');
 * // 'https://ada:[REDACTED]@example.com/?token=[REDACTED]'
 */
export function maskUrl(url: string | URL): string {
  return maskText(String(url), { names: DEFAULT_SECRET_NAMES, shapes: true });
}
