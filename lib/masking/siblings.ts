import { isError, isList, isObject } from '../values/kinds';
import { peek } from '../values/reading';
import { isKubernetesSecret, KUBERNETES_REASON } from './kubernetes';
import type { SecretNames, SecretRule } from './names';
import { COMMAND_REASON, PASSWORD_FLAGS } from './phrases';
import { readStatement, statementStart } from './sql';
import { looksRandom } from './value-tests';

// Secrets that are named by a sibling: by the item before, as in `['--token', 'abc']`, or by another
// property of the same object, as in `{ name: 'password', value: 'abc' }`.

/** In `{ name, value }` and in validators' errors, these say what the value is of. */
const NAME_KEYS =
  /^(name|key|path|param|property|field|label|header|loc|instancePath|ParameterKey|variable|column)$/i;
/** `value` or `rejectedValue` */
const VALUE_KEYS =
  /^(value|values|val|(original|string|rejected|attempted|Parameter|new|old)_?Value|input|received|actual|given)$/i;
/** Text under these is SQL even if it is only a condition: `{ where: 'token = ?', params }`. */
const SQL_KEYS = /^(sql|query|text|statement|where)$/;
/** `params` or `queryParams`, beside a statement. */
const PARAMETER_KEYS = /^(query|sql)?_?(param(eter)?s|values|binds?|bindings|args|replacements)$/i;
/** `command` and `args` in `{ command: 'mysql', args: ['-phunter2'] }`. */
const PROGRAM_KEYS = /^(command|cmd|path|file)$/;
const ARGUMENT_KEYS = /^(spawnargs|args|argv|arguments)$/;
/** The private parts of a JSON Web Key, such as `d` beside `kty`. */
const KEY_PARTS = /^(d|p|q|dp|dq|qi|k)$/;
/** `fail` in `{ pass: 1500, fail: 2 }`. */
const FAILURE_KEYS = /^(fail|failed|failures?)$/;
/** `state` beside the `code` in the answer of an OAuth server. */
const OAUTH_KEYS = /^(state|grant_type|redirect_uri)$/;

/** `authorization` or `x-api-key` */
const SECRET_HEADER = /^((proxy-)?authorization|(set-)?cookie|x-[a-z-]+)$/i;
/** `content-type`, which tells a list of headers' names from one of names and values. */
const HEADER_NAME = /^([a-z]+(-[a-z]+)+|accept|origin|host|cookie|authorization|range|referer)$/i;

/** `is required` or `must be longer` */
const COMPLAINT =
  /^(is )?(required|invalid|missing)$|(^| )(must|should|cannot|can't|needs|too|not|at (least|most)|is required|is invalid)( |\.?$)/i;

const MOST_ITEMS = 1000;
const LONGEST_STATEMENT = 65_536;

/** What siblings say of the items of a list, by index, or of the properties of an object, by name. */
export type SiblingSecrets = ReadonlyMap<number | string, SecretBySibling>;

/** What its siblings say of one value: the rule for it, the rules for its parts, or that it is harmless. */
export type SecretBySibling = SecretRule | SiblingSecrets | 'harmless';

type Found = Map<number | string, SecretBySibling>;

const isCount = (value: unknown): boolean => typeof value === 'number' && value < 1e6;

const isPair = (item: unknown): item is [string, unknown] =>
  isList(item) && peek(item, 'length') === 2 && typeof peek(item, 0) === 'string';

/** Up to `most` items of a list, from `start`. No getter runs. */
function itemsOf(list: unknown[], most: number, start = 0): unknown[] {
  const length = Math.min(Number(peek(list, 'length')) - start, most);
  return Array.from({ length }, (_item, at) => peek(list, start + at));
}

const isFlag = (item: unknown): item is `-${string}` =>
  typeof item === 'string' && item.startsWith('-');

const PASSWORD_FLAG_OF = new Map(
  [...PASSWORD_FLAGS, ['curl', '-u'] as const].flatMap(([programs, flag]) =>
    programs.split('|').map((each) => [each, flag]),
  ),
);

/** Redis's AUTH and HELLO end in the password, which may have a user before it. */
function isRedisLogin(command: string, items: readonly unknown[], isCommand: boolean): boolean {
  const isConstant = (item: unknown): boolean => typeof item === 'string' && /^[A-Z_]+$/.test(item);
  if (/^auth$/i.test(command) && isCommand) return items.length <= 3;
  if (command === 'AUTH') return items.length <= 3 && !items.every(isConstant);
  const word = items.at(-3);
  return /^hello$/i.test(command) && (word === 'AUTH' || word === 'auth');
}

/** Whether `name`, the item before the one `at`, is a flag or a header that `value` belongs to. */
function namesNextItem(name: string, value: unknown, key: string, at: number): boolean {
  if (name.startsWith('-')) return !isFlag(value) && !/^--no-|=/.test(name);
  if (/^(requirepass|masterauth)$/i.test(name)) return true;
  if (at % 2 === 0 || !(/headers$/i.test(key) || SECRET_HEADER.test(name))) return false;
  return /^raw/i.test(key) || typeof value !== 'string' || !HEADER_NAME.test(value);
}

/** The secrets in a command line or a flat list of headers. Give `program` if it is not an item. */
function secretsInCommand(
  items: readonly unknown[],
  key: string,
  names: SecretNames,
  program?: string,
): Found {
  const found: Found = new Map();
  const password = names.ruleCalled(COMMAND_REASON);
  const first = program ?? (typeof items[0] === 'string' ? items[0] : '');
  const command = first.slice(-64).replace(/^.*[\\/]/, '');
  if (password && isRedisLogin(command, items, program !== undefined || /args|command/i.test(key)))
    return found.set(items.length - 1, password);
  const isLogin = items[program === undefined ? 1 : 0] === 'login';
  const short = PASSWORD_FLAG_OF.get(isLogin ? `${command} login` : command);
  items.forEach((value, at) => {
    const name = at > 0 ? items[at - 1] : undefined;
    const isAfterShort =
      short !== undefined &&
      (isFlag(value) ? value.startsWith(short) && value !== short : name === short);
    const isNamed =
      typeof name === 'string' && name.length <= 64 && namesNextItem(name, value, key, at);
    const rule = isAfterShort ? password : isNamed && names.ruleFor(name);
    if (rule) found.set(at, rule);
  });
  return found;
}

/** The SQL in a text. With `isSql`, the whole text is known to be SQL. */
function sqlIn(text: unknown, isSql = false): string | undefined {
  if (typeof text !== 'string' || !/[?$:@]/.test(text)) return undefined;
  const head = text.slice(0, LONGEST_STATEMENT);
  const start = isSql ? 0 : statementStart(head);
  return start === -1 ? undefined : head.slice(start);
}

/** What a statement says of its parameters, which may be a list, an object, a list of those, or text. */
function secretParameters(
  sql: string,
  given: unknown,
  names: SecretNames,
): SecretBySibling | undefined {
  const { parameters, count } = readStatement(sql, names);
  if (parameters.size === 0) return undefined;
  if (!isList(given)) return isObject(given) ? parameters : [...parameters.values()][0];
  // A batch has a row of parameters for each run, and so has the `args` of `log.info(sql, row)`.
  const found: Found = new Map(parameters);
  const rows = itemsOf(given, MOST_ITEMS);
  rows.forEach((row, at) => {
    const length = isList(row) ? Number(peek(row, 'length')) : undefined;
    const isRow = length === undefined ? isObject(row) && count === 0 : length === count;
    // Where a list may be one secret parameter or a row, it is masked whole.
    const mayBeSecret = found.has(at) && rows.length === count && length !== 1;
    if (isRow && !mayBeSecret) found.set(at, parameters);
  });
  return found;
}

/** Searches one list. `key` is the name that the list is under. */
export function secretsInList(
  items: readonly unknown[],
  key: string,
  names: SecretNames,
): SiblingSecrets | undefined {
  // Only a text or a pair names another item.
  if (!items.some((item) => typeof item === 'string' || isList(item))) return undefined;
  const found = secretsInCommand(items, key, names);
  // As from `Object.entries`.
  const isPairs = items.every(isPair);
  items.forEach((item, at) => {
    const rule = isPairs && names.ruleFor((item as [string])[0]);
    if (rule) found.set(at, new Map([[1, rule]]));
    const sql = at > 0 && isObject(item) ? sqlIn(items[at - 1]) : undefined;
    const parameters = sql && secretParameters(sql, item, names);
    if (parameters) found.set(at, parameters);
  });
  return found;
}

function namesIn(value: unknown): string[] {
  const path: unknown[] = isList(value)
    ? itemsOf(value, 8, Math.max(Number(peek(value, 'length')) - 8, 0))
    : [value];
  const name = path.findLast((step) => typeof step === 'string');
  return name === undefined ? [] : [name];
}

/** Whether an object with this key, such as `value` or `params`, is worth a search for such secrets. */
export function namesSibling(key: string): boolean {
  return (
    VALUE_KEYS.test(key) ||
    PARAMETER_KEYS.test(key) ||
    ARGUMENT_KEYS.test(key) ||
    OAUTH_KEYS.test(key) ||
    /^(kty|instancePath|kind|metadata|pass|logprob)$/.test(key)
  );
}

/** Whether such a search may find the value under this name. */
export function mayBeSecretBySibling(key: string): boolean {
  return [
    VALUE_KEYS,
    PARAMETER_KEYS,
    ARGUMENT_KEYS,
    KEY_PARTS,
    /^(code|data|stringData|pass|token)$/,
  ].some((pattern) => pattern.test(key));
}

/** One object, which is given as its keys and their values. */
class Siblings {
  constructor(
    private readonly keys: readonly string[],
    private readonly values: readonly unknown[],
    private readonly names: SecretNames,
  ) {}

  secretUnder(key: string, value: unknown): SecretBySibling | undefined {
    const { keys, names } = this;
    const has = (pattern: RegExp): boolean => keys.some((other) => pattern.test(other));
    const valueOf = (other: string): unknown => this.values[keys.indexOf(other)];
    if (KEY_PARTS.test(key) && keys.includes('kty')) return names.ruleCalled('JSON Web Key');
    if (key === 'code' && looksRandom(value, 12) && has(OAUTH_KEYS))
      return names.ruleCalled('OAuth code');
    if (key === 'pass' && isCount(value) && this.under(FAILURE_KEYS).some(isCount))
      return 'harmless';
    // A language model's token.
    if (key === 'token') return keys.includes('logprob') ? 'harmless' : undefined;
    // A parameter from AWS Systems Manager.
    if (key === 'Value' && valueOf('Type') === 'SecureString')
      return names.ruleCalled('SecureString');
    if (/^(data|stringData)$/.test(key) && isKubernetesSecret(valueOf))
      return names.ruleCalled(KUBERNETES_REASON);
    return this.byLabel(key, value) ?? this.byStatement(key, value) ?? this.byProgram(key, value);
  }

  private under(pattern: RegExp): unknown[] {
    return this.values.filter((_value, at) => pattern.test(this.keys[at] as string));
  }

  private textUnder(pattern: RegExp): string | undefined {
    return this.under(pattern).find((value) => typeof value === 'string');
  }

  /** `{ name: 'pin', value }`, and Ajv's `{ instancePath: '/pin', data }`. */
  private byLabel(key: string, value: unknown): SecretRule | undefined {
    if (!VALUE_KEYS.test(key) && key !== 'data') return undefined;
    // Beside a method, `path` is a request's, and names no value.
    const requestPath = this.keys.includes('method') ? this.textUnder(/^path$/) : undefined;
    const labels = this.under(key === 'data' ? /^instancePath$/ : NAME_KEYS)
      .filter((label) => label !== requestPath || this.names.ruleFor(requestPath ?? '')?.isUsers)
      .flatMap(namesIn);
    const rule = this.names.ruleForAny(labels);
    return rule?.test(value) ? rule : undefined;
  }

  private byStatement(key: string, value: unknown): SecretBySibling | undefined {
    const isJson = typeof value === 'string' && /^[[{]/.test(value);
    if (!PARAMETER_KEYS.test(key) || !(isJson || isObject(value))) return undefined;
    let sql = sqlIn(this.textUnder(SQL_KEYS), true);
    for (const other of this.values) sql ??= sqlIn(other);
    return sql ? secretParameters(sql, value, this.names) : undefined;
  }

  private byProgram(key: string, value: unknown): SiblingSecrets | undefined {
    if (!ARGUMENT_KEYS.test(key) || !isList(value)) return undefined;
    const program = this.textUnder(PROGRAM_KEYS) ?? this.textUnder(/^name$/);
    return program
      ? secretsInCommand(itemsOf(value, MOST_ITEMS), key, this.names, program)
      : undefined;
  }
}

/** Searches one object, which is given as its keys and their values. */
export function secretsBySibling(
  keys: readonly string[],
  values: readonly unknown[],
  names: SecretNames,
): SiblingSecrets | undefined {
  if (keys.length < 2 || !keys.some(namesSibling)) return undefined;
  const siblings = new Siblings(keys, values, names);
  const found: Found = new Map();
  keys.forEach((key, at) => {
    if (!mayBeSecretBySibling(key) || names.isAllowed(key)) return;
    const secret = siblings.secretUnder(key, values[at]);
    if (secret) found.set(key, secret);
  });
  return found;
}

/**
 * Whether what is under a secret name speaks of the secret, and is not the secret: an error, a
 * validator's finding that repeats the name, or a sentence under `errors`.
 */
export function describesSecret(outerName: string, name: string, value: unknown): boolean {
  if (isError(value)) return true;
  const isFinding = (each: unknown): boolean =>
    typeof each === 'object' && each !== null && 'msg' in each && peek(each, 'path') === name;
  const isSentence = (each: unknown): boolean => typeof each === 'string' && COMPLAINT.test(each);
  return isFinding(value) || (/errors$/i.test(outerName) && [value].flat().every(isSentence));
}
