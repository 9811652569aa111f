import { isError, isList } from '../values/kinds';
import { read } from '../values/reading';
import { looksRandom, type SecretNames } from './names';
import { secretValuesIn } from './sql';
import { PASSWORD_FLAGS } from './text';

// Secrets that are named by a sibling: by the item before, as in `['--token', 'abc']`, or by another
// property of the same object, as in `{ name: 'password', value: 'abc' }`.

/** In `{ name, value }` and in validators' errors, these say what the value is of. */
const NAME_KEYS =
  /^(name|key|path|param|property|field|label|header|loc|instancePath|ParameterKey|variable|column)$/i;
const VALUE_KEYS =
  /^(value|values|val|(original|string|rejected|attempted|Parameter|new|old)_?Value|input|received|actual|given)$/i;
const SQL_KEYS = /^(sql|query|text|statement)$/;
const PARAMETER_KEYS = /^(parameters|params|values|bind|bindings|args|replacements)$/;
const PROGRAM_KEYS = /^(command|cmd|path|file)$/;
const ARGUMENT_KEYS = /^(spawnargs|args|argv|arguments)$/;

/** The private parts of a JSON Web Key. */
const KEY_PARTS = /^(d|p|q|dp|dq|qi|k)$/;

const SECRET_HEADER = /^((proxy-)?authorization|(set-)?cookie|x-[a-z-]+)$/i;
/** What tells a list of headers' names from one of names and values. */
const HEADER_NAME = /^([a-z]+(-[a-z]+)+|accept|origin|host|cookie|authorization|range|referer)$/i;

const COMPLAINT =
  /^(is )?(required|invalid|missing)$|(^| )(must|should|cannot|can't|needs|too|not|at (least|most)|is required|is invalid)( |\.?$)/i;

/** The indexes of the items in a list that are secrets. */
export type SecretIndexes = ReadonlySet<number>;

/** What a value's siblings say of it: that it is a secret, or a list with secrets at these indexes. */
export type SecretBySibling = true | SecretIndexes;

/** The properties of one object that their siblings show to be secrets, by name. */
export type SiblingSecrets = Map<string, SecretBySibling>;

const isPair = (item: unknown): item is [string, unknown] =>
  isList(item) && read(item, 'length') === 2 && typeof read(item, 0) === 'string';

const isFlag = (item: unknown): item is `-${string}` =>
  typeof item === 'string' && item.startsWith('-');

/** Whether a list is of names with their values, as from `Object.entries`. */
export const isListOfPairs = (items: readonly unknown[]): boolean =>
  items.length > 0 && items.every(isPair);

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

/** Whether the item `name` says that the one after it is a secret. */
function namesNextItem(
  name: string,
  value: unknown,
  key: string,
  at: number,
  names: SecretNames,
): boolean {
  if (name.startsWith('-'))
    return !isFlag(value) && !/^--no-|=/.test(name) && names.isSecret(name, value);
  if (/^(requirepass|masterauth)$/i.test(name)) return true;
  if (at % 2 === 0 || !(/headers$/i.test(key) || SECRET_HEADER.test(name))) return false;
  const isAnotherName = !/^raw/i.test(key) && typeof value === 'string' && HEADER_NAME.test(value);
  return !isAnotherName && names.isSecret(name, value);
}

/**
 * Finds the secrets in a command line or a flat list of headers. `key` is the name that the list is
 * under. Give `program` if the list has only its arguments.
 */
export function secretIndexesIn(
  items: readonly unknown[],
  key: string,
  names: SecretNames,
  program?: string,
): SecretIndexes | undefined {
  const first = program ?? (typeof items[0] === 'string' ? items[0] : '');
  const command = first.slice(-64).replace(/^.*[\\/]/, '');
  if (isRedisLogin(command, items, program !== undefined || /args|command/i.test(key)))
    return new Set([items.length - 1]);
  const isLogin = items[program === undefined ? 1 : 0] === 'login';
  const short = PASSWORD_FLAG_OF.get(isLogin ? `${command} login` : command);
  let indexes: Set<number> | undefined;
  items.forEach((value, at) => {
    const name = at > 0 ? items[at - 1] : undefined;
    const isAfterShort =
      short !== undefined &&
      (isFlag(value) ? value.startsWith(short) && value !== short : name === short);
    if (
      isAfterShort ||
      (typeof name === 'string' && name.length <= 64 && namesNextItem(name, value, key, at, names))
    )
      (indexes ??= new Set()).add(at);
  });
  return indexes;
}

function namesIn(value: unknown): string[] {
  const path: unknown[] = isList(value) ? value.slice(-8) : [value];
  const name = path.findLast((step) => typeof step === 'string');
  return name === undefined ? [] : [name];
}

/** Whether an object with this key, such as `value` or `params`, is worth a search for such secrets. */
export function namesSibling(key: string): boolean {
  return (
    VALUE_KEYS.test(key) ||
    PARAMETER_KEYS.test(key) ||
    ARGUMENT_KEYS.test(key) ||
    /^(code|kty|instancePath)$/.test(key)
  );
}

/** Whether such a search may find the value under this name. */
export function mayBeSecretBySibling(key: string): boolean {
  return namesSibling(key) || key === 'data' || KEY_PARTS.test(key);
}

/** Searches one object, which is given as its keys and their values. */
export function secretsBySibling(
  keys: readonly string[],
  values: readonly unknown[],
  names: SecretNames,
): SiblingSecrets | undefined {
  if (keys.length < 2 || !keys.some(namesSibling)) return undefined;
  const found: SiblingSecrets = new Map();
  const under = (pattern: RegExp): unknown[] =>
    values.filter((_value, at) => pattern.test(keys[at] as string));
  const textUnder = (pattern: RegExp): string | undefined =>
    under(pattern).find((value) => typeof value === 'string');
  const labels = under(NAME_KEYS).flatMap(namesIn);
  keys.forEach((key, at) => {
    const value = values[at];
    if (names.isAllowed(key)) return;
    if (VALUE_KEYS.test(key) && labels.some((label) => names.isSecret(label, value)))
      found.set(key, true);
    // Ajv's finding.
    else if (key === 'data' && names.isSecret(textUnder(/^instancePath$/) ?? '', value))
      found.set(key, true);
    else if (KEY_PARTS.test(key) && keys.includes('kty')) found.set(key, true);
    // The answer of an OAuth server.
    else if (
      key === 'code' &&
      looksRandom(value, 12) &&
      keys.some((other) => /^(state|grant_type|redirect_uri)$/.test(other))
    )
      found.set(key, true);
    else if (isList(value)) {
      const sql = PARAMETER_KEYS.test(key) ? textUnder(SQL_KEYS) : undefined;
      const program = ARGUMENT_KEYS.test(key)
        ? (textUnder(PROGRAM_KEYS) ?? textUnder(/^name$/))
        : undefined;
      const indexes = sql
        ? new Set(
            secretValuesIn(sql.slice(0, 65_536), names).flatMap(({ parameter }) => parameter ?? []),
          )
        : program && secretIndexesIn(value.slice(0, 1000), key, names, program);
      if (indexes) found.set(key, indexes);
    }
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
    typeof each === 'object' && each !== null && 'msg' in each && read(each, 'path') === name;
  const isSentence = (each: unknown): boolean => typeof each === 'string' && COMPLAINT.test(each);
  return isFinding(value) || (/errors$/i.test(outerName) && [value].flat().every(isSentence));
}
