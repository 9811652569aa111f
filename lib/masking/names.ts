import { isList, isPlainObject } from '../values/kinds';
import { detached } from '../values/text';

export const MASK = '[REDACTED]';

/** Given a value under a secret name, says whether to mask it: `pin: 1234`, but not `pin: 'top'`. */
export type SecretTest = (value: unknown) => boolean;

const NOTHING = /^(|true|false|null|undefined|none|nil|\?|\$\d\d?|\*+|\[REDACTED\])$/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

const FETCH_MODES: unknown[] = ['omit', 'same-origin', 'include'];

/** Booleans, `null` and whatever is empty hide nothing, and often explain an outage. */
export const unlessEmpty: SecretTest = (value) => {
  if (typeof value === 'string') return value.length > 10 || !NOTHING.test(value);
  if (isList(value)) return value.length > 0;
  return typeof value !== 'boolean' && value !== null && value !== undefined;
};

const unlessCount: SecretTest = (value) =>
  unlessEmpty(value) &&
  typeof value !== 'number' &&
  !(typeof value === 'string' && /^\d{1,9}$/.test(value));

/** As in `tokens: { input: 812, output: 40 }`. */
function isUsage(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || !isPlainObject(value)) return false;
  return Object.entries(value).every(
    ([name, count]) => typeof count === 'number' && /^[a-z_]{2,20}$/i.test(name),
  );
}

/** Text that was made to be unguessable, as far as one can tell. */
export function looksRandom(value: unknown, least = 16): value is string {
  if (typeof value !== 'string' || value.length < least || /\s/.test(value)) return false;
  return /\d/.test(value) && /[a-z]/.test(value) && !UUID.test(value);
}

const ifRandom: SecretTest = (value) => looksRandom(value) && !/^[A-Z]{2}[\da-f]{32}$/.test(value);
const ifLogin: SecretTest = (value) =>
  looksRandom(value) || (typeof value === 'string' && /^[^\s:]+:[^\s/]+$/.test(value));
const ifDigits: SecretTest = (value) =>
  ['string', 'number'].includes(typeof value) && /^\d{4,8}$/.test(value as string);

// A rule is matched against the end of a name in snake case, so `X-Api-Key` is `x_api_key`.
// `\b` stands for the start of a word. Without it, the rule also finds `PGPASSWORD`.

/** These win over the rules below. */
const HARMLESS = [
  '^(next_|prev_|previous_|start_|last_)?page_?tokens?',
  '\\b(next|prev|previous|paging|pagination|continuation|cursor|sync|resume|skip|delta|starting)_?tokens?',
  '\\bnext_(forward|backward|continuation)_token',
  '\\b(idempotency|client_request|cancell?ation|fencing)_token',
  '\\b(bos|eos|pad|unk|stop|per|first)_tokens?',
  '\\b(first|second|single|multi|render|boarding|compiler|band|low|high)_pass',
  '\\b(public|publishable|pub)_(api_)?keys?',
];

const SECRET: [name: string, test: SecretTest][] = [
  [
    'pass_?(word|wd|phrase|code)(_?(hash|digest|salt|confirm|confirmation|again|repeat))?',
    unlessEmpty,
  ],
  ['pwd|\\bpw|\\bpswd|requirepass|masterauth|(ssh|store|key)pass', unlessEmpty],
  ['\\bpass', (value) => unlessEmpty(value) && !(typeof value === 'number' && value < 1000)],
  ['secret|secret_key_base', unlessEmpty],
  ['token', unlessEmpty],
  ['authorization|\\bbearer|\\bbasic_auth|\\bauth_header', unlessEmpty],
  ['cookie|cookie_header', unlessEmpty],
  ['credential|\\bcreds', unlessEmpty],
  ['^credentials', (value) => unlessCount(value) && !FETCH_MODES.includes(value)],
  ['jwt', unlessEmpty],
  ['(api|private|secret|access|signing|encryption)_?key', unlessEmpty],
  [
    '\\b(master|admin|root|priv|auth|app|application|account|client|consumer|server|service|service_role)_?key',
    unlessEmpty,
  ],
  [
    '\\b(licen[cs]e|subscription|shared|session|webhook|deploy|write|ingest|recovery|integration|functions)_?key',
    unlessEmpty,
  ],
  ['\\b(hmac|aes|rsa|ssh|jwt|crypto|cipher|decryption|sign)_?key', unlessEmpty],
  [
    '\\b(stripe|openai|anthropic|sendgrid|mailgun|twilio|datadog|algolia|maps|supabase)_?key',
    unlessEmpty,
  ],
  ['(private|client)_?key_data', unlessEmpty],
  ['\\b(mnemonic|(seed|recovery)_phrase)', unlessEmpty],
  ['\\b(code_verifier|client_assertion|saml_response|security_answer)', unlessEmpty],
  ['\\b(github|gitlab|gh|azure|devops)_pat', unlessEmpty],
  // One-time codes
  ['\\b[th]?otp', unlessEmpty],
  ['\\b([th]?otp|mfa|2_?fa|two_factor|one_time|sms)_?codes?', unlessEmpty],
  [
    '\\b(verification|verify|auth|authorization|security|recovery|backup|reset|login|access)_?codes?',
    unlessEmpty,
  ],
  ['\\bpin', ifDigits],
  // Cards
  ['\\b(cvv|cvc|cvn|ccv|card_(security|verification)_(code|value))', unlessEmpty],
  // Session cookies
  [
    'sess_?id|(^|^j|_net_)sessionid|_net_session_id|\\bconnect_sid|\\basp_net_core_cookies',
    unlessEmpty,
  ],
  ['^sid|\\bsession', ifRandom],
  [
    '\\b(redis|rediscli|smtp|npm_config)_auth',
    (value) => typeof value === 'string' && unlessEmpty(value),
  ],
  ['\\bauth', ifLogin],
  // A number under a plural is a count, as in `max_tokens`.
  ['^tokens', (value) => unlessCount(value) && !isUsage(value)],
  ['(pass_?(word|phrase)|secret|token|cookie|credential|jwt|\\botp)s', unlessCount],
  ['(api|private|secret|access|signing|encryption)_?keys', unlessCount],
];

/** Words that may follow a secret name, as in `password_2` or `privateKeyPem`. */
const SUFFIXES =
  'value|string|str|plain|plaintext|raw|b64|base64|hex|pem|json|new|old|current|live|prod|test|ro|rw';

/** In upper case, `<anything>_KEY` is a vendor's key, unless one of these words comes before it. */
const NOT_VENDORS = [
  'PUBLIC|PUBLISHABLE|PUB|SITE|PROJECT|ISSUE',
  'PRIMARY|FOREIGN|UNIQUE|PARTITION|SORT|HASH|RANGE|SHARD|ROW|INDEX|DUPLICATE',
  'CACHE|LOCK|QUEUE|ROUTING|IDEMPOTENCY|DEDUP|DEDUPE|OBJECT|S3|FILE|CONFIG|FLAG|MESSAGE|GROUP|I18N',
];

/** Everyday words as field names, but credentials in a query string. */
const PARAMETERS: [name: string, test: SecretTest][] = [
  ['^(key|auth|sig|session_?id)|signature', unlessEmpty],
  [
    '^(code|ticket)',
    (value) =>
      looksRandom(value, 12) || (typeof value === 'string' && /^(?=.*[a-z][A-Z]).{20}/.test(value)),
  ],
];

function compile(name: string): RegExp {
  return new RegExp(`(?:${name.replaceAll('\\b', '(?:^|_)')})$`);
}

const HARMLESS_NAME = compile(HARMLESS.join('|'));
const SECRET_NAMES = SECRET.map(([name, test]) => [compile(name), test] as const);
const SECRET_PARAMETERS = PARAMETERS.map(([name, test]) => [compile(name), test] as const);
const VENDOR_KEY = new RegExp(`^[A-Z\\d_]*[A-Z\\d](?<!(?:^|_)(?:${NOT_VENDORS.join('|')}))_KEYS?$`);

/** Only the end of a name counts. */
const LONGEST_NAME = 128;
const CACHED_NAMES = 4096;

/** Drops letter case and separators, so that `X-Api-Key` and `xApiKey` compare equal. */
export function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function wordsOf(name: string): string[] {
  const spaced = name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, ' ');
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

const SUFFIX = new RegExp(`_(?:${SUFFIXES})$`);
const NUMBER_SUFFIXES = [/\d$/, /\d\d$/, /[_v]\d\d?$/, /_v\d\d?$/];
const MOST_SUFFIXES = 3;

/**
 * The names, and what is left of them without their suffixes. As a part of each rule, the suffixes would
 * take a tenth of a second to compile, at the first line that is logged.
 */
function withStems(names: readonly string[]): string[] {
  const stems = new Set(names);
  for (let suffixes = 0; suffixes < MOST_SUFFIXES; suffixes++) {
    for (const name of [...stems])
      for (const suffix of [SUFFIX, ...NUMBER_SUFFIXES]) stems.add(name.replace(suffix, ''));
  }
  return [...stems];
}

/** Decides which names hold secrets: the built-in ones, plus `added`, minus `allowed`. */
export class SecretNames {
  private readonly added: Set<string>;
  private readonly allowed: Set<string>;
  private readonly known = new Map<string, SecretTest | undefined>();

  constructor(added: readonly string[] = [], allowed: readonly string[] = []) {
    this.added = new Set(added.map(normalizeName).flatMap((name) => [name, `${name}s`]));
    this.allowed = new Set(allowed.map(normalizeName));
  }

  isAllowed(name: string): boolean {
    return this.allowed.size > 0 && this.allowed.has(normalizeName(name));
  }

  /** The test for values under this name, or `undefined` if the name is harmless. */
  testFor(given: string, inQuery = false): SecretTest | undefined {
    const name = given.slice(-LONGEST_NAME);
    const key = inQuery ? `?${name}` : ` ${name}`;
    if (this.known.has(key)) return this.known.get(key);
    const test = this.find(name, inQuery);
    if (this.known.size >= CACHED_NAMES) this.known.clear();
    this.known.set(detached(key), test);
    return test;
  }

  isSecret(name: string, value: unknown): boolean {
    return this.testFor(name)?.(value) ?? false;
  }

  private find(name: string, inQuery: boolean): SecretTest | undefined {
    if (this.isAllowed(name)) return undefined;
    // Letter case may mark words, as in `apiKey`, or not, as in `APIkey`.
    const readings = [wordsOf(name), wordsOf(name.toLowerCase())];
    const endsInAdded = (_word: string, at: number, words: string[]): boolean => {
      const ending = words.slice(at).join('');
      return this.added.has(ending) || this.added.has(ending.replace(/\d{1,2}$/, ''));
    };
    if (this.added.size > 0 && readings.some((words) => words.some(endsInAdded)))
      return unlessEmpty;
    const snakes = readings.map((words) => words.join('_'));
    if (snakes.some((snake) => HARMLESS_NAME.test(snake))) return undefined;
    const among = (rules: typeof SECRET_NAMES, all: string[]): SecretTest | undefined =>
      rules.find(([pattern]) => all.some((each) => pattern.test(each)))?.[1];
    const test =
      (inQuery ? among(SECRET_PARAMETERS, snakes) : undefined) ??
      among(SECRET_NAMES, withStems(snakes));
    if (test || !VENDOR_KEY.test(name)) return test;
    return name.endsWith('S') ? unlessCount : unlessEmpty;
  }
}

export const DEFAULT_SECRET_NAMES = new SecretNames();
