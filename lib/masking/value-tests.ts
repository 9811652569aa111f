import { types } from 'node:util';
import { isList, isPlainObject } from '../values/kinds';

// Whether a value under a secret name is a secret. No test runs a getter, as a getter may give
// something else when the value is read to be logged.

/** Given a value under a secret name, says whether to mask it: `pin: 1234`, but not `pin: 'top'`. */
export type SecretTest = (value: unknown) => boolean;

/** `null`, `***`, or a placeholder such as `$1`. */
const NOTHING = /^(|true|false|null|undefined|none|nil|\?|\$\d\d?|\*+|\[REDACTED\])$/i;
/** `123e4567-e89b-12d3-a456-426614174000` */
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** Twilio's name for a resource: `AC` and 32 hexadecimal digits. */
const TWILIO_SID = /^[A-Z]{2}[\da-f]{32}$/;

/** Where a secret is kept. */
const REFERENCES = [
  /^arn:aws[a-z-]{0,10}:(secretsmanager|ssm|kms):[\w:/+=.@!-]+$/, // arn:aws:ssm:eu-west-1:1:parameter/db
  /^projects\/[\w-]+\/secrets\/[\w-]+(\/versions\/\w+)?$/, // projects/shop/secrets/db/versions/2
  /^https:\/\/[\w-]+\.vault\.azure\.net\/secrets\/[\w/-]+$/, // https://shop.vault.azure.net/secrets/db
  /^(op:\/\/|vault:(\/\/)?)[\w -]+\/[\w /#.-]+$/, // op://prod/db/password, vault:kv/db#password
  /^(~|\.\.?)?(\/\.?[A-Za-z][a-z\d._-]{0,39}){2,12}$/, // /run/secrets/db_password
  /^\$\{(file|env|vault|ssm|secrets?|sm|aws):[\w/:.#-]+\}$/, // ${file:/etc/db.properties:pw}
  /^\$\{[A-Z][A-Z\d_]+\}$|^\$?\{\{ ?\.?[A-Za-z_]+\.[\w.]+ ?\}\}$/, // ${DB_PASSWORD}, ${{ secrets.NPM }}
];
/** `billing/db-main` or `STRIPE_API_KEY`: the name of a secret in a store or in the environment. */
const SECRETS_NAME =
  /^([a-z][a-z-]{1,39}(\/[a-z][a-z-]{1,39}){1,5}|[A-Z]{2,20}(_[A-Z]{2,20}){0,5}_(KEY|TOKEN|URL|PASSWORD|SECRET|DSN))$/;
/** The properties of `{ name: 'DB_URL', valueFrom: 'arn:…' }` that only name or place a secret. */
const NAMES_A_SECRET = /^(name|secret_?name|namespace|version(_?id)?|optional|defaultMode)$/i;

/** `line` and `type` in a parser's `{ type: 'Identifier', line: 3 }`. */
const POSITION = /^(line|col|column|start|end|loc|pos|position|offset|range)$/;
const SYNTAX = /^(type|kind|value|text|raw|lexeme|length)$/;
/** `Bearer` in `{ type: 'Bearer', value, start }`, which is no parser's token. */
const LOGIN_TYPE = /bearer|access|refresh|auth|api|jwt|session|reset|otp|secret|password/i;
/** `}` or `=>` */
const PUNCTUATION = /^[(){}[\]<>;:,.=+/-]{1,3}$/;
/** A design token such as `color.surface.raised`, a version, a time such as `41.5ms`, or `-42`. */
const NOT_A_LOGIN =
  /^((colou?r|space|spacing|font|size|radius|border|shadow|theme)(\.[a-z\d-]{1,20}){1,5}|[~^]?\d{1,3}\.\d{1,3}\.\d{1,3}|\d{1,6}(\.\d+)?m?s|-\d+)$/;
/** `WETH` or `USDC` */
const KNOWN_TICKER = /^[A-Za-z]{0,2}(ETH|BTC|USD[CT]?|DAI|SOL)$/;
/** `LINK` or `stETH`, or a contract's address: `0x` and 40 hexadecimal digits. */
const ASSET = /^([a-z]{0,3}[A-Z]{2,6}|0x[\da-fA-F]{40})$/;

const FETCH_MODES: unknown[] = ['omit', 'same-origin', 'include'];
const PERMISSIONS: unknown[] = ['read', 'write', 'inherit'];
const MOST_ENTRIES = 100;

/** The entries of a small plain object or list. The value of a getter is the getter itself. */
function entriesOf(value: unknown): [string, unknown][] | undefined {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return undefined;
  if (isList(value) ? value.length > MOST_ENTRIES : !isPlainObject(value)) return undefined;
  const keys = Object.keys(value);
  if (keys.length > MOST_ENTRIES) return undefined;
  return keys.map((key) => {
    const property: { get?: unknown; value?: unknown } =
      Object.getOwnPropertyDescriptor(value, key) ?? {};
    return [key, property.get ?? property.value];
  });
}

const matches = (pattern: RegExp, value: unknown): boolean =>
  typeof value === 'string' && pattern.test(value);

function isReference(value: unknown): boolean {
  return (
    typeof value === 'string' &&
    value.length <= 512 &&
    /[/:{]/.test(value) &&
    REFERENCES.some((each) => each.test(value))
  );
}

function describesReference(value: unknown): boolean {
  const isPart = ([name, part]: [string, unknown]): boolean =>
    isReference(part) || (NAMES_A_SECRET.test(name) && typeof part !== 'object');
  const entries = entriesOf(value) ?? [];
  if (typeof value === 'string') return isReference(value) || SECRETS_NAME.test(value);
  return entries.length > 0 && entries.every(isPart);
}

function isParsersToken(value: unknown): boolean {
  const entries = entriesOf(value) ?? [];
  const isPosition = ([name, part]: [string, unknown]): boolean =>
    POSITION.test(name) && (typeof part === 'number' || entriesOf(part) !== undefined);
  const isType = ([name, part]: [string, unknown]): boolean =>
    /^(type|kind)$/.test(name) && !matches(LOGIN_TYPE, part);
  const isSyntax = ([name, part]: [string, unknown]): boolean =>
    SYNTAX.test(name) &&
    typeof part !== 'function' &&
    !looksRandom(part, 12) &&
    !matches(UUID, part);
  return (
    entries.some(isPosition) &&
    entries.some(isType) &&
    entries.every((entry) => isPosition(entry) || isSyntax(entry))
  );
}

/** As in `tokens: { input: 812, output: 40 }`. */
function isUsage(value: unknown): boolean {
  const isCount = ([name, count]: [string, unknown]): boolean =>
    typeof count === 'number' && /^[a-z_]{2,20}$/i.test(name);
  return entriesOf(value)?.every(isCount) ?? false;
}

/** Whether a value, or each item of a list, passes a test. */
function isEach(value: unknown, test: SecretTest): boolean {
  if (!isList(value)) return test(value);
  return entriesOf(value)?.every(([, item]) => test(item)) ?? false;
}

/** Text that was made to be unguessable, as far as one can tell. */
export function looksRandom(value: unknown, least = 16): value is string {
  if (typeof value !== 'string' || value.length < least || /\s/.test(value)) return false;
  return /\d/.test(value) && /[a-z]/.test(value) && !UUID.test(value);
}

export const always: SecretTest = () => true;

/** Booleans, `null`, references and whatever is empty hide nothing, and often explain an outage. */
export const unlessEmpty: SecretTest = (value) => {
  if (typeof value === 'string')
    return value.length > 10 ? !isReference(value) : !NOTHING.test(value) && !isReference(value);
  if (isList(value)) return value.length > 0;
  return typeof value !== 'boolean' && value !== null && value !== undefined;
};

export const unlessCount: SecretTest = (value) =>
  unlessEmpty(value) && typeof value !== 'number' && !matches(/^\d{1,9}$/, value);

export const unlessSmallNumber: SecretTest = (value) =>
  unlessEmpty(value) && !(typeof value === 'number' && value < 1000);

export const unlessFetchMode: SecretTest = (value) =>
  unlessCount(value) && !FETCH_MODES.includes(value);

export const unlessReference: SecretTest = (value) =>
  unlessEmpty(value) && !isEach(value, describesReference);

/** `redis-auth` or `season-9` */
const SLUG = /^[a-z]{1,16}([-_./]([a-z]{1,16}|v?\d{1,4})){0,8}$/;

/** For a name that nearly always holds something's name. */
export const unlessName: SecretTest = (value) =>
  unlessCount(value) && !isEach(value, (each) => matches(SLUG, each) || describesReference(each));

export const unlessReferences: SecretTest = (value) =>
  unlessCount(value) && unlessReference(value) && !PERMISSIONS.includes(value);

const isOtherToken: SecretTest = (value) =>
  [PUNCTUATION, NOT_A_LOGIN, KNOWN_TICKER].some((pattern) => matches(pattern, value)) ||
  isParsersToken(value);

/** A parser and a currency exchange have tokens too. */
export const unlessOtherToken: SecretTest = (value) =>
  unlessEmpty(value) && !isOtherToken(value) && !PERMISSIONS.includes(value);

export const unlessOtherTokens: SecretTest = (value) =>
  unlessCount(value) && !isUsage(value) && !isEach(value, isOtherToken);

export const unlessAsset: SecretTest = (value) => unlessOtherToken(value) && !matches(ASSET, value);

/** Whether a test masks nearly every word, and so seldom leaves a value that was read. */
export const masksAnyWord = (test: SecretTest): boolean =>
  [always, unlessEmpty, unlessReference, unlessOtherToken].includes(test);

export const ifText: SecretTest = (value) => typeof value === 'string' && unlessEmpty(value);

export const ifUuid: SecretTest = (value) => matches(UUID, value);

export const ifRandom: SecretTest = (value) => looksRandom(value) && !TWILIO_SID.test(value);

/** `x7KpQ2mZr9TbW4nL` or 32 hexadecimal digits, but not `orderCreatedEvent` or `user:42:cart`. */
export const ifOpaque: SecretTest = (value) => {
  if (typeof value !== 'string' || !/^[\w+/=-]{16,1024}$/.test(value)) return false;
  const share = (letters: RegExp): number => (value.match(letters)?.length ?? 0) / value.length;
  return /^[\da-f]{32,}$/i.test(value) || (share(/[A-Z]/g) > 0.2 && share(/[a-z]/g) > 0.2);
};

/** Random text, or `ada:pw`. */
export const ifLogin: SecretTest = (value) =>
  looksRandom(value) || matches(/^[^\s:]+:[^\s/]+$/, value);

/** Random text, or twenty letters of mixed case. */
export const ifGrant: SecretTest = (value) =>
  looksRandom(value, 12) || matches(/^(?=.*[a-z][A-Z]).{20}/, value);

export const ifDigits: SecretTest = (value) =>
  matches(/^\d{4,8}$/, typeof value === 'number' ? String(value) : value);
