import { onFirstUse } from '../values/first-use';
import { detached } from '../values/text';
import { reasonOf } from './mask';
import {
  always,
  ifDigits,
  ifGrant,
  ifLogin,
  ifOpaque,
  ifRandom,
  ifText,
  ifUuid,
  unlessAsset,
  unlessCount,
  unlessEmpty,
  unlessFetchMode,
  unlessName,
  unlessOtherToken,
  unlessOtherTokens,
  unlessReference,
  unlessReferences,
  unlessSmallNumber,
  type SecretTest,
} from './value-tests';

/** A reason to mask the values that pass a test. */
export interface SecretRule {
  readonly test: SecretTest;
  /** What `explain` writes, such as `name "password"`. */
  readonly reason: string;
  /** Whether the `redact` option gave the rule. Such a rule masks every value. */
  readonly isUsers?: boolean;
}

// A name is matched at its end, in snake case, so `X-Api-Key` is `x_api_key`. `\b` stands for the
// start of a word. Without it, a pattern also finds `PGPASSWORD`.

/** These win over the secret names. */
const HARMLESS = [
  '^(next_|prev_|previous_|start_|last_)?page_?tokens?', // nextPageToken
  '\\b(next|prev|previous|paging|pagination|continuation|cursor|sync|resume|skip|delta|starting)_?tokens?', // syncToken
  '\\bnext_(forward|backward|continuation)_token', // nextForwardToken
  '\\b(idempotency|client_request|cancell?ation|fencing)_token', // ClientRequestToken
  '\\b(bos|eos|pad|unk|stop|per|first|design|js)_tokens?', // time_to_first_token
  '\\b(first|second|single|multi|render|boarding|compiler|band|low|high)_pass', // renderPass
  '\\bchecksum_secrets?', // checksum/secret
  '\\b(public|publishable|pub)_(api_)?keys?', // publicApiKey
];

/** The first pattern that matches a name decides. */
const SECRET: [name: string, test: SecretTest][] = [
  [
    'pass_?(word|wd|phrase|code)(_?(hash|digest|salt|confirm|confirmation|again|repeat))?', // password_hash
    unlessEmpty,
  ],
  ['pwd|\\bpw|\\bpswd|requirepass|masterauth|(ssh|store|key)pass', unlessEmpty], // MYSQL_PWD
  [
    'passwort|kennwort|wachtwoord|contrase[nñ]a|\\bsenha|mot_de_passe|has[lł]o|пароль|密码|パスワード|비밀번호',
    unlessEmpty,
  ], // neuesPasswort
  ['\\b(battle|season|day|rail|bus|transit|ski|parking|travel)_pass', unlessName], // seasonPass
  ['\\b(existing|missing|required|pull)_?secrets?', unlessName], // imagePullSecrets
  ['\\bpass', unlessSmallNumber], // smtp_pass
  ['secret', unlessReference], // clientSecret
  ['secret_(key_base|binary)', unlessEmpty], // SECRET_KEY_BASE
  ['secret_?id', ifUuid], // Vault's secret_id. AWS's SecretId is a name.
  ['\\bsnmp_community|community_string', unlessEmpty], // snmpCommunity
  [
    '\\b(base|quote|from|to|input|output|sell|buy|reward|collateral|fee|native|staking)_token', // baseToken
    unlessAsset,
  ],
  ['token', unlessOtherToken], // refreshToken
  ['authorization|\\bbearer|\\bbasic_auth|\\bauth_header', unlessEmpty], // Proxy-Authorization
  ['cookie|cookie_header', unlessEmpty], // Set-Cookie
  ['credential|\\bcreds', unlessEmpty], // X-Amz-Credential
  ['^credentials', unlessFetchMode],
  ['jwt', unlessEmpty], // userJwt
  ['(api|private|secret|access|signing|encryption)_?key', unlessEmpty], // X-Api-Key
  [
    '\\b(master|admin|root|priv|auth|app|application|account|client|consumer|server|service|service_role)_?key', // masterKey
    unlessEmpty,
  ],
  [
    '\\b(licen[cs]e|subscription|shared|session|webhook|deploy|write|ingest|recovery|integration|functions|unseal)_?key', // licenseKey
    unlessEmpty,
  ],
  ['\\b(hmac|aes|rsa|ssh|jwt|crypto|cipher|decryption|sign)_?key', unlessEmpty], // hmacKey
  [
    '\\b(stripe|openai|anthropic|sendgrid|mailgun|twilio|datadog|algolia|maps|supabase)_?key', // stripeKey
    unlessEmpty,
  ],
  ['(private|client)_?key_data', unlessEmpty], // client-key-data
  ['\\b(mnemonic|(seed|recovery)_phrase)', unlessEmpty], // seedPhrase
  ['\\b(code_verifier|client_assertion|saml_response|security_answer)', unlessEmpty], // SAMLResponse
  ['\\b(github|gitlab|gh|azure|devops)_pat', unlessEmpty], // GITHUB_PAT
  ['\\b[th]?otp', unlessEmpty], // totp
  ['\\b([th]?otp|mfa|2_?fa|two_factor|one_time|sms)_?codes?', unlessEmpty], // mfaCode
  [
    '\\b(verification|verify|auth|authorization|security|recovery|backup|reset|login|access)_?codes?', // backupCodes
    unlessEmpty,
  ],
  ['\\b(([th]?otp|mfa|2_?fa|wallet)_seed|psk|pepper)', ifText], // wpa_psk
  ['\\b(pin|puk)', ifDigits], // cardPin
  ['\\b(cvv|cvc|cvn|ccv|card_(security|verification)_(code|value))', unlessEmpty], // cvv2
  [
    'sess_?id|(^|^j_?|^x_|_net_)session_?id|\\bconnect_sid|\\basp_net_core_cookies', // JSESSIONID
    unlessEmpty,
  ],
  ['^sid|\\b(session|[cx]srf|pat|device_code)', ifRandom], // laravel_session
  ['\\b(redis|rediscli|smtp|npm_config)_auth', ifText], // REDISCLI_AUTH
  ['\\b(auth(entication)?|user_?info)', ifLogin], // proxyAuth
  // A number under a plural is a count, as in `max_tokens`.
  ['^tokens', unlessOtherTokens],
  ['secrets', unlessReferences], // appSecrets
  ['(pass_?(word|phrase)|token|cookie|credential|jwt|\\botp)s', unlessCount], // oldPasswords
  ['(api|private|secret|access|signing|encryption)_?keys', unlessCount], // apiKeys
];

/** Words that may follow a secret name, as in `password_2` or `privateKeyPem`. */
const SUFFIXES =
  'value|string|str|plain|plaintext|raw|b64|base64|hex|pem|json|new|old|current|live|prod|test|ro|rw';

/** `<anything>_KEY` may be a vendor's key, unless one of these words comes before it. */
const NOT_VENDORS = [
  'PUBLIC|PUBLISHABLE|PUB|SITE|PROJECT|ISSUE',
  'PRIMARY|FOREIGN|UNIQUE|PARTITION|SORT|HASH|RANGE|SHARD|ROW|INDEX|DUPLICATE',
  'CACHE|LOCK|QUEUE|ROUTING|IDEMPOTENCY|DEDUP|DEDUPE|OBJECT|S3|FILE|CONFIG|FLAG|MESSAGE|GROUP|I18N',
];

/** More keys that are no secret, where the name is not in upper case: `storageKey`. */
const OTHER_KEY =
  /(^|_)(storage|blob|redis|job|task|event|entity|item|record|lookup|correlation|business|request|host|evaluated|start|socket|surrogate|natural|composite|content|state|flag|feature|translation|rate_limit)_keys?$/;

/** Everyday words as field names, but credentials in a query string. */
const PARAMETERS: [name: string, test: SecretTest][] = [
  ['^(key|auth|sig)|signature', unlessEmpty], // ?X-Amz-Signature=
  ['^(code|ticket)', ifGrant], // ?code=
];

/**
 * A user's key also masks a name with no word breaks: `email` masks `useremail`. These words end in
 * a likely key, such as `pin`, `id`, `ip` or `age`, only by chance.
 */
const WHOLE_WORDS = new Set(
  [
    'hairpin spin japan span timespan lifespan bulletin latin martin builtin',
    'valid invalid paid unpaid prepaid grid hybrid android void avoid liquid solid',
    'zip gzip skip ship membership ownership relationship tooltip clip strip trip roundtrip',
    'message page image usage storage stage language package average percentage coverage',
  ].flatMap((words) => words.split(' ')),
);

function compile(name: string): RegExp {
  return new RegExp(`(?:${name.replaceAll('\\b', '(?:^|_)')})$`);
}

type Compiled = readonly (readonly [RegExp, SecretTest])[];

const compiled = onFirstUse(() => ({
  harmless: compile(HARMLESS.join('|')),
  secret: SECRET.map(([name, test]) => [compile(name), test] as const),
  parameters: PARAMETERS.map(([name, test]) => [compile(name), test] as const),
}));

/** A pattern such as `(api|private)_?keys`, whose last word is enough for a filter. */
const ENDS_IN_USUAL_WORD = /^(\\b)?\([^()]+\)_\??(key|token|secret)(s\??)?$/;

/**
 * Matches somewhere in each name that a pattern may match. Most names are ruled out by it alone.
 * The only letter that a suffix can start with is the `v` of `v2`.
 */
export const SECRET_PART = new RegExp(
  `(?:(?:key|token|secret)s?|${[...SECRET, ...PARAMETERS]
    .filter(([name]) => !ENDS_IN_USUAL_WORD.test(name))
    .map(([name]) => name.replaceAll('\\b', ''))
    .join('|')})(?![a-uw-z])`,
);
/** `ACME_KEY` */
const VENDOR_KEY = new RegExp(`^[A-Z\\d_]*[A-Z\\d](?<!(?:^|_)(?:${NOT_VENDORS.join('|')}))_KEYS?$`);

/** Only the end of a name counts. */
const LONGEST_NAME = 128;
const CACHED_NAMES = 4096;

const IS_ASCII = /^[ -~]*$/;
/** As a literal, this would add a millisecond to the import. */
const runInAnyScript = onFirstUse(() => new RegExp('[\\p{L}\\p{N}]+', 'gu'));

/** The runs of letters and digits in lower case. */
function runsOf(name: string): string[] {
  const run = IS_ASCII.test(name) ? /[a-z\d]+/g : runInAnyScript();
  return name.toLowerCase().match(run) ?? [];
}

/** Drops letter case and separators, so that `X-Api-Key` and `xApiKey` compare equal. */
export function normalizeName(name: string): string {
  return runsOf(name).join('');
}

/** `x`, `api` and `key` for `X-APIKey`. */
export function wordsOf(name: string): string[] {
  return runsOf(name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, ' '));
}

const SUFFIX = new RegExp(`_(?:${SUFFIXES})$`);
/** `2`, `12`, `_2` and `_v2` */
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

function firstRule(rules: Compiled, names: readonly string[]): SecretRule | undefined {
  for (const [pattern, test] of rules) {
    for (const name of names) {
      // The reason has only the pattern's own words. The rest of a name could be data.
      const [ending] = pattern.exec(name) ?? [];
      if (ending) return { test, reason: reasonOf('name', ending.replace(/^_/, '')) };
    }
  }
  return undefined;
}

function builtInRule(name: string, inQuery: boolean): SecretRule | undefined {
  // Letter case may mark words, as in `apiKey`, or not, as in `APIkey`.
  const snakes = [name, name.toLowerCase()].map((each) => wordsOf(each).join('_'));
  if (!snakes.some((snake) => SECRET_PART.test(snake))) return undefined;
  const { harmless, secret, parameters } = compiled();
  if (snakes.some((snake) => harmless.test(snake))) return undefined;
  const rule =
    (inQuery ? firstRule(parameters, snakes) : undefined) ?? firstRule(secret, withStems(snakes));
  if (rule) return rule;
  const reason = reasonOf('name', 'key');
  if (VENDOR_KEY.test(name))
    return { test: name.endsWith('S') ? unlessCount : unlessEmpty, reason };
  // Outside the environment's upper case, more things are called a key, so the value must look like one.
  const [snake = ''] = snakes;
  return VENDOR_KEY.test(snake.toUpperCase()) && !OTHER_KEY.test(snake)
    ? { test: ifOpaque, reason }
    : undefined;
}

/** Whether `name` ends in a user's key, or in that key as a plural or with a number. */
function endsInKey(name: string, key: string): boolean {
  const words = wordsOf(name);
  const isKey = (ending: string): boolean =>
    [ending, ending.replace(/\d{1,2}$/, '')].some((each) => each === key || each === `${key}s`);
  const endsInWords = (all: string[]): boolean =>
    all.some((_word, at) => isKey(all.slice(at).join('')));
  if (endsInWords(words) || endsInWords(wordsOf(name.toLowerCase()))) return true;
  const last = words.at(-1) ?? '';
  return words.join('').endsWith(key) && !(last.length > key.length && WHOLE_WORDS.has(last));
}

/** Decides which names hold secrets: the built-in ones, plus the user's `keys`, minus `allowed`. */
export class SecretNames {
  private readonly keys: [key: string, rule: SecretRule][] = [];
  private readonly allowedNames: Set<string>;
  private readonly known = new Map<string, SecretRule | undefined>();

  constructor(
    keys: readonly string[] = [],
    private readonly allowed: readonly string[] = [],
    /** Entries of `paths` that are also names. */
    paths: readonly string[] = [],
  ) {
    for (const [kind, entries] of [
      ['key', keys],
      ['path', paths],
    ] as const) {
      for (const entry of entries) {
        const rule = { test: always, reason: reasonOf(kind, entry), isUsers: true };
        if (normalizeName(entry) !== '') this.keys.push([normalizeName(entry), rule]);
      }
    }
    this.allowedNames = new Set(allowed.map(normalizeName));
  }

  isAllowed(name: string): boolean {
    return this.allowedNames.size > 0 && this.allowedNames.has(normalizeName(name));
  }

  /** The rule for a kind of secret that has no name, such as `URL password`, unless that is allowed. */
  ruleCalled(reason: string): SecretRule | undefined {
    return this.allowed.includes(reason) ? undefined : { test: always, reason };
  }

  /** The rule for values under this name, or `undefined` if the name is harmless. */
  ruleFor(given: string, inQuery = false): SecretRule | undefined {
    const name = given.slice(-LONGEST_NAME);
    const key = inQuery ? `?${name}` : ` ${name}`;
    if (this.known.has(key)) return this.known.get(key);
    const rule = this.isAllowed(name)
      ? undefined
      : (this.keys.find(([each]) => endsInKey(name, each))?.[1] ?? builtInRule(name, inQuery));
    if (this.known.size >= CACHED_NAMES) this.known.clear();
    this.known.set(detached(key), rule);
    return rule;
  }

  /** The rule that masks this value under this name, if any does. */
  ruleMasking(name: string, value: unknown): SecretRule | undefined {
    const rule = this.ruleFor(name);
    return rule?.test(value) ? rule : undefined;
  }

  /** One rule for a value that stands under all of these names. */
  ruleForAny(names: readonly string[]): SecretRule | undefined {
    const rules = names.flatMap((name) => this.ruleFor(name) ?? []);
    const first = rules.find((rule) => rule.isUsers) ?? rules[0];
    const tests = [...new Set(rules.map((rule) => rule.test))];
    if (!first || tests.length === 1) return first;
    return { ...first, test: (value) => tests.some((test) => test(value)) };
  }
}

export const DEFAULT_SECRET_NAMES = new SecretNames();
