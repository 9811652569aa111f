import { isList, isPlainObject } from '../kinds';

export const MASK = '[REDACTED]';

/** Whether a value under some name is to be masked. */
export type Hides = (value: unknown) => boolean;

const NOTHING = /^(|true|false|null|undefined|none|nil|\?|\$\d\d?|\*+|\[REDACTED\])$/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

const FETCH_MODES: unknown[] = ['omit', 'same-origin', 'include'];

/** Booleans, `null` and whatever is empty hide nothing, and often explain an outage. */
export const anything: Hides = (value) => {
  if (typeof value === 'string') return value.length > 10 || !NOTHING.test(value);
  if (isList(value)) return value.length > 0;
  return typeof value !== 'boolean' && value !== null && value !== undefined;
};

const unlessCount: Hides = (value) =>
  anything(value) &&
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
export function isOpaque(value: unknown, least = 16): value is string {
  if (typeof value !== 'string' || value.length < least || /\s/.test(value)) return false;
  return /\d/.test(value) && /[a-z]/.test(value) && !UUID.test(value);
}

const ifOpaque: Hides = (value) => isOpaque(value) && !/^[A-Z]{2}[\da-f]{32}$/.test(value);
const ifLogin: Hides = (value) =>
  isOpaque(value) || (typeof value === 'string' && /^[^\s:]+:[^\s/]+$/.test(value));
const ifDigits: Hides = (value) =>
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

const SECRET: [name: string, hides: Hides][] = [
  [
    'pass_?(word|wd|phrase|code)(_?(hash|digest|salt|confirm|confirmation|again|repeat))?',
    anything,
  ],
  ['pwd|\\bpw|\\bpswd|requirepass|masterauth|(ssh|store|key)pass', anything],
  ['\\bpass', (value) => anything(value) && !(typeof value === 'number' && value < 1000)],
  ['secret|secret_key_base', anything],
  ['token', anything],
  ['authorization|\\bbearer|\\bbasic_auth|\\bauth_header', anything],
  ['cookie|cookie_header', anything],
  ['credential|\\bcreds', anything],
  ['^credentials', (value) => unlessCount(value) && !FETCH_MODES.includes(value)],
  ['jwt', anything],
  ['(api|private|secret|access|signing|encryption)_?key', anything],
  [
    '\\b(master|admin|root|priv|auth|app|application|account|client|consumer|server|service|service_role)_?key',
    anything,
  ],
  [
    '\\b(licen[cs]e|subscription|shared|session|webhook|deploy|write|ingest|recovery|integration|functions)_?key',
    anything,
  ],
  ['\\b(hmac|aes|rsa|ssh|jwt|crypto|cipher|decryption|sign)_?key', anything],
  [
    '\\b(stripe|openai|anthropic|sendgrid|mailgun|twilio|datadog|algolia|maps|supabase)_?key',
    anything,
  ],
  ['(private|client)_?key_data', anything],
  ['\\b(mnemonic|(seed|recovery)_phrase)', anything],
  ['\\b(code_verifier|client_assertion|saml_response|security_answer)', anything],
  ['\\b(github|gitlab|gh|azure|devops)_pat', anything],
  // One-time codes
  ['\\b[th]?otp', anything],
  ['\\b([th]?otp|mfa|2_?fa|two_factor|one_time|sms)_?codes?', anything],
  [
    '\\b(verification|verify|auth|authorization|security|recovery|backup|reset|login|access)_?codes?',
    anything,
  ],
  ['\\bpin', ifDigits],
  // Cards
  ['\\b(cvv|cvc|cvn|ccv|card_(security|verification)_(code|value))', anything],
  // Session cookies
  [
    'sess_?id|(^|^j|_net_)sessionid|_net_session_id|\\bconnect_sid|\\basp_net_core_cookies',
    anything,
  ],
  ['^sid|\\bsession', ifOpaque],
  [
    '\\b(redis|rediscli|smtp|npm_config)_auth',
    (value) => typeof value === 'string' && anything(value),
  ],
  ['\\bauth', ifLogin],
  // A number under a plural is a count, as in `max_tokens`.
  ['^tokens', (value) => unlessCount(value) && !isUsage(value)],
  ['(pass_?(word|phrase)|secret|token|cookie|credential|jwt|\\botp)s', unlessCount],
  ['(api|private|secret|access|signing|encryption)_?keys', unlessCount],
];

/** Words that may follow a secret name, as in `password_2` or `privateKeyPem`. */
const TAILS =
  'value|string|str|plain|plaintext|raw|b64|base64|hex|pem|json|new|old|current|live|prod|test|ro|rw';

/** In upper case, `<anything>_KEY` is a vendor's key, unless one of these words comes before it. */
const NOT_VENDORS = [
  'PUBLIC|PUBLISHABLE|PUB|SITE|PROJECT|ISSUE',
  'PRIMARY|FOREIGN|UNIQUE|PARTITION|SORT|HASH|RANGE|SHARD|ROW|INDEX|DUPLICATE',
  'CACHE|LOCK|QUEUE|ROUTING|IDEMPOTENCY|DEDUP|DEDUPE|OBJECT|S3|FILE|CONFIG|FLAG|MESSAGE|GROUP|I18N',
];

/** Everyday words as field names, but credentials in a query string. */
const PARAMETERS: [name: string, hides: Hides][] = [
  ['^(key|auth|sig|session_?id)|signature', anything],
  [
    '^(code|ticket)',
    (value) =>
      isOpaque(value, 12) || (typeof value === 'string' && /^(?=.*[a-z][A-Z]).{20}/.test(value)),
  ],
];

function compile(name: string): RegExp {
  return new RegExp(`(?:${name.replaceAll('\\b', '(?:^|_)')})$`);
}

const HARMLESS_NAME = compile(HARMLESS.join('|'));
const SECRET_NAMES = SECRET.map(([name, hides]) => [compile(name), hides] as const);
const SECRET_PARAMETERS = PARAMETERS.map(([name, hides]) => [compile(name), hides] as const);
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

const TAIL = new RegExp(`_(?:${TAILS})$`);
const NUMBER_TAILS = [/\d$/, /\d\d$/, /[_v]\d\d?$/, /_v\d\d?$/];
const MOST_TAILS = 3;

/**
 * The names, and what is left of them without their tails. As a part of each rule, the tails would
 * take a tenth of a second to compile, at the first line that is logged.
 */
function withStems(names: readonly string[]): string[] {
  const stems = new Set(names);
  for (let tails = 0; tails < MOST_TAILS; tails++) {
    for (const name of [...stems])
      for (const tail of [TAIL, ...NUMBER_TAILS]) stems.add(name.replace(tail, ''));
  }
  return [...stems];
}

/** Decides which names hold secrets: the built-in ones, plus `added`, minus `allowed`. */
export class SecretNames {
  private readonly added: Set<string>;
  private readonly allowed: Set<string>;
  private readonly known = new Map<string, Hides | undefined>();

  constructor(added: readonly string[] = [], allowed: readonly string[] = []) {
    this.added = new Set(added.map(normalizeName).flatMap((name) => [name, `${name}s`]));
    this.allowed = new Set(allowed.map(normalizeName));
  }

  get hasAdded(): boolean {
    return this.added.size > 0;
  }

  isAllowed(name: string): boolean {
    return this.allowed.size > 0 && this.allowed.has(normalizeName(name));
  }

  /** What to mask under this name, or `undefined` for nothing. */
  ruleFor(given: string, inQuery = false): Hides | undefined {
    const name = given.slice(-LONGEST_NAME);
    const key = inQuery ? `?${name}` : ` ${name}`;
    if (!this.known.has(key)) {
      if (this.known.size >= CACHED_NAMES) this.known.clear();
      this.known.set(key, this.find(name, inQuery));
    }
    return this.known.get(key);
  }

  hides(name: string, value: unknown): boolean {
    return this.ruleFor(name)?.(value) ?? false;
  }

  private find(name: string, inQuery: boolean): Hides | undefined {
    if (this.isAllowed(name)) return undefined;
    // Letter case may mark words, as in `apiKey`, or not, as in `APIkey`.
    const readings = [wordsOf(name), wordsOf(name.toLowerCase())];
    const endsInAdded = (_word: string, at: number, words: string[]): boolean => {
      const ending = words.slice(at).join('');
      return this.added.has(ending) || this.added.has(ending.replace(/\d{1,2}$/, ''));
    };
    if (this.hasAdded && readings.some((words) => words.some(endsInAdded))) return anything;
    const snakes = readings.map((words) => words.join('_'));
    if (snakes.some((snake) => HARMLESS_NAME.test(snake))) return undefined;
    const among = (rules: typeof SECRET_NAMES, all: string[]): Hides | undefined =>
      rules.find(([pattern]) => all.some((each) => pattern.test(each)))?.[1];
    const hides =
      (inQuery ? among(SECRET_PARAMETERS, snakes) : undefined) ??
      among(SECRET_NAMES, withStems(snakes));
    if (hides || !VENDOR_KEY.test(name)) return hides;
    return name.endsWith('S') ? unlessCount : anything;
  }
}

export const DEFAULT_SECRET_NAMES = new SecretNames();
