import { onFirstUse } from '../values/first-use';
import { valueAt } from './labels';
import type { OnFound } from './mask';
import type { SecretNames, SecretRule } from './names';
import { WORD_START } from './shapes';
import { ifOpaque, looksRandom } from './value-tests';

// Finds the secrets that a phrase gives away, with no `=` or `:` between the name and the value.
// Every repetition is bounded or stops at the next match's start, so a scan is linear.

export const COMMAND_REASON = 'command password';

/** Programs that take a password after a short flag. */
export const PASSWORD_FLAGS: [program: string, flag: string][] = [
  ['mysql|mysqldump|mysqladmin|mariadb|mongo|mongosh|mongodump|mongorestore|sshpass', '-p'],
  ['docker login|podman login|az login|oc login|cf login', '-p'],
  ['redis-cli|valkey-cli', '-a'],
  ['sqlcmd|bcp', '-P'],
  ['ldapsearch|ldapadd|ldapmodify', '-w'],
];

interface Phrase {
  /** The words that it can start with. Write them out, as a search is quick only for plain text. */
  readonly start?: string;
  /** In place of `start`: something that is in each match, or just before or after it. */
  readonly cue?: string;
  /** What leads from there to the secret. */
  readonly lead?: string;
  readonly secret: string;
  /** The rule's name. Without it, the group `name`, or else the start, must be a secret name. */
  readonly reason?: string;
  /** The names that the group may stand for, if it is not simply one name. */
  readonly namesIn?: (name: string) => string[];
  /** A test that the secret must pass too. */
  readonly isSecret?: (secret: string) => boolean;
}

/** The inside of `'…'` or `"…"`. */
const QUOTED = `(?<=')(?:[^'\\\\]|\\\\.){1,256}(?=')|(?<=")[^"]{1,256}(?=")`;
const WORD = `[^\\s'"\`,;)]{4,}`;

const API_KEY = ['API', 'api']
  .flatMap((api) => ['', ' ', '_'].map((gap) => `${api}${gap}Key |${api}${gap}key `))
  .join('|');
const CODE = 'Verification verification Security security Login login One-time one-time 2FA MFA'
  .split(' ')
  .map((kind) => `${kind} code `)
  .join('|');
const LOGIN_PAGE =
  '(?:(?:reset|set|forgot)[_-]?password|password[_/-]reset|reset|magic(?:[_-]?link)?|(?:verify|confirm)(?:[_-]email)?|activate|(?:accept[_-])?invit(?:e|ation))';

function isBasicLogin(base64: string): boolean {
  return /^[ -~]*:[ -~]+$/.test(Buffer.from(base64, 'base64').toString('latin1'));
}

const PHRASES: Phrase[] = [
  {
    // Bearer abc123…, but not Bearer token-was-missing
    start: 'Bearer |bearer |BEARER |Bearer\t|bearer\t|BEARER\t',
    lead: '[ \t]{0,40}',
    secret: '[\\w.~+/-]{16,}=*',
    reason: 'HTTP credential',
    isSecret: (secret) => !/^[a-z]+(-[a-z]+)+$/.test(secret),
  },
  {
    // Basic YWRhOnB3
    start: 'Basic |Basic\t',
    lead: '[ \t]{0,40}',
    secret: '[A-Za-z\\d+/]{8,}=*',
    reason: 'HTTP credential',
    isSecret: isBasicLogin,
  },
  {
    // CREATE USER ada IDENTIFIED BY 'pw'
    start: 'IDENTIFIED ',
    lead: `(?:WITH \\w{1,40} )?BY ['"]`,
    secret: QUOTED,
    reason: COMMAND_REASON,
  },
  {
    // CREATE ROLE ada PASSWORD 'pw'
    start: 'identified by |PASSWORD |with password |encrypted password ',
    lead: `['"]`,
    secret: QUOTED,
    reason: COMMAND_REASON,
  },
  {
    // The password is hunter42, but not password sha256 or password 3x
    start: 'Password |password |Passphrase |passphrase |Passcode |passcode ',
    lead: `(?:is |was |to )?['"\`]?`,
    secret: WORD,
    isSecret: (secret) =>
      !/^(\d+\D?|(sha|md|argon|pbkdf|base|utf)-?\d.*)$/i.test(secret) &&
      /\D{2}/.test(secret) &&
      looksRandom(secret, 6),
  },
  {
    // API key 9f8e7d…, but not token tok_9f8e7d… or secret prod/db/main2
    start: `Token |token |Secret |secret |${API_KEY}`,
    lead: `(?:is |was )?['"\`]?`,
    secret: '[\\w.~+/=-]{20,}',
    isSecret: (secret) => looksRandom(secret) && !/\/.*\/|^[a-z]+_/.test(secret),
  },
  {
    // with credentials ada:hunter42
    start: 'Credential |credential |Credentials |credentials |Creds |creds ',
    lead: `['"]?[\\w.@-]{1,64}:(?!//)`,
    secret: WORD,
  },
  {
    // https://example.com/reset-password/x7KpQ2mZr9TbW4nL5vYc, which logs in whoever has it
    cue: `/${LOGIN_PAGE}/`,
    lead: `(?<=/)${LOGIN_PAGE}/`,
    secret: '[\\w-]{20,}(?![\\w-]|\\.\\w)',
    reason: 'login link',
    isSecret: (secret) => ifOpaque(secret) && !/^[a-z]+_/.test(secret),
  },
  {
    // Your verification code is 123456
    start: `OTP |otp |PIN |CVV |CVC |cvv |cvc |${CODE}`,
    lead: '(?:is |was )?',
    secret: '\\d{3,8}(?![\\w.-]\\w)',
  },
  {
    // Redis's AUTH ada hunter42
    start: 'AUTH ',
    lead: `(?:[\\w.-]{1,64} (?=\\S*\\d))?`,
    secret: WORD,
    reason: COMMAND_REASON,
    isSecret: (secret) => /\d/.test(secret),
  },
  // "AUTH" "pw", from Redis's MONITOR
  { start: '"AUTH" |"auth" ', lead: `(?:"[^"]{1,64}" )?"`, secret: QUOTED, reason: COMMAND_REASON },
  // requirepass hunter42
  { start: 'requirepass |masterauth ', lead: `['"]?`, secret: WORD },
  {
    // curl -u ada:pw
    start: 'curl ',
    lead: `[^\\n]{0,300}?(?:-u|--user) ?['"]?[^\\s:]{0,64}:`,
    secret: '[^\\s\'"]+',
    reason: COMMAND_REASON,
  },
  {
    // Oracle's jdbc:oracle:thin:ada/hunter42@db, and sqlplus ada/hunter42@db
    start: 'oracle:thin:|oracle:oci:|sqlplus |expdp |impdp ',
    lead: '(?:(?<= )-\\w )?\\w{1,64}/',
    secret: '[^\\s@]{1,256}',
    reason: 'URL password',
  },
  // mysql -phunter42, but not a port
  ...PASSWORD_FLAGS.map(([program, flag]) => ({
    start: `${program.replaceAll('|', ' |')} `,
    lead: `(?:[^\\n|;&]{0,300}? )?${flag} ?['"]?`,
    secret: '(?!\\d{2,5}(?::\\d+)?\\s|-)[^\\s\'"]{3,}',
    reason: COMMAND_REASON,
  })),
  // {"name":"password","value":"pw"}
  { start: '"name":|"key":', lead: ' ?"(?<name>[^"]{1,64})",\\s{0,40}"value": ?"', secret: QUOTED },
  // The same in YAML: `name: DB_PASSWORD`, and then `value: pw`
  {
    start: 'name: ',
    lead: `(?<name>[\\w.-]{1,64})\\n {0,40}value: ['"]?`,
    secret: `[^\\n'"]{1,4000}`,
  },
  {
    // PostgreSQL's Key (id, token)=(1, abc) already exists
    start: 'Key \\(',
    lead: '(?<name>[^()]{1,100})\\)=\\(',
    secret: '[^\\n]{1,1000}(?=\\))',
    namesIn: (name) => name.split(','),
  },
  {
    // JSON.parse's `..."ter2","a":x}" is not valid JSON`, which has cut off the name of a value
    start: '\\.\\.\\."',
    secret: '[^]{1,40}?(?="(?:\\.\\.\\.)? is not valid JSON)',
    reason: 'JSON excerpt',
  },
  // PostgreSQL's Failing row contains (1, ada, pw)
  { start: 'Failing row contains \\(', secret: '[^\\n]{1,4000}(?=\\))', reason: 'database row' },
  {
    // MySQL's Duplicate entry 'abc' for key 'users.token_unique'
    start: "Duplicate entry '",
    secret: "[^']{1,256}(?=' for key '(?<name>[^']{1,100})')",
    namesIn: (name) => [name, name.replace(/_(key|unique|idx)$/i, '')],
  },
  {
    // <password>pw</password>
    cue: '</|<!\\[CDATA',
    lead: '(?<=<)(?<name>[\\w:.-]{2,60})(?: [^<>]{0,200})?>(?:<!\\[CDATA\\[|(?=[^<]{1,4000}</))',
    secret: '(?<=\\[)[^\\]]{1,4000}(?=\\]\\]>)|[^<]{1,4000}(?=</)',
  },
];

function patternOf({ start = '', lead = '', secret }: Phrase): RegExp {
  return new RegExp(`${WORD_START}(?<start>${start})${lead}(?<secret>${secret})`, 'g');
}

const patterns = onFirstUse(() => PHRASES.map((phrase) => [patternOf(phrase), phrase] as const));

/** `--token ` in `deploy --token abc`. */
const FLAG = /(?<![^\s"'])--?([a-z][\w-]{1,60}) +(?!-)/gi;

/** The last of these is for flags. */
export const PHRASE_STARTS = [
  ...PHRASES.flatMap(({ start }) => start ?? []),
  '-[a-zA-Z][\\w-]{1,60} ',
];
export const PHRASE_CUES = PHRASES.flatMap(({ cue }) => cue ?? []);

function ruleOf(
  { reason, namesIn }: Phrase,
  name: string,
  names: SecretNames,
): SecretRule | undefined {
  return reason ? names.ruleCalled(reason) : names.ruleForAny(namesIn?.(name) ?? [name]);
}

function findFlags(text: string, names: SecretNames, onFound: OnFound): void {
  FLAG.lastIndex = 0;
  for (let found = FLAG.exec(text); found; found = FLAG.exec(text)) {
    const [, name = ''] = found;
    const rule = name.startsWith('no-') ? undefined : names.ruleFor(name);
    const range = rule && valueAt(text, FLAG.lastIndex, name, !rule.isUsers);
    if (!range || range[1] <= range[0]) continue;
    FLAG.lastIndex = range[1];
    if (rule.test(text.slice(range[0], range[1]))) onFound(range, rule.reason);
  }
}

export function findPhrases(text: string, names: SecretNames, onFound: OnFound): void {
  for (const [pattern, phrase] of patterns()) {
    pattern.lastIndex = 0;
    for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
      const { secret = '', start = '', name = start.trimEnd() } = found.groups ?? {};
      const rule = ruleOf(phrase, name, names);
      if (rule?.test(secret) && (phrase.isSecret?.(secret) ?? true))
        onFound([pattern.lastIndex - secret.length, pattern.lastIndex], rule.reason);
    }
  }
  findFlags(text, names, onFound);
}
