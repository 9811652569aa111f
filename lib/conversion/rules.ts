import {
  createMasker,
  type Masker,
  type NameRule,
  type Redact,
  type SiblingSecrets,
} from '../masking';
import { resolveLimits, truncated, type Limits, type SomeLimits } from '../values/limits';
import { detached, headOf, needsEscape, toJson } from '../values/text';

/** A class, and the function that turns its instances into what should be logged. */
export type Serializer = readonly [
  type: abstract new (...args: never[]) => unknown,
  convert: (value: never) => unknown,
];

export interface ValueOptions {
  /** Adds to the built-in masking of secrets, or turns it off with `false`. */
  redact?: Redact | undefined;
  /** Converters for your own classes, as `[Class, convert]` pairs. */
  serializers?: readonly Serializer[] | undefined;
  /** Sizes past which a value is cut, with a visible marker. */
  limits?: SomeLimits | undefined;
}

/** What is worth working out once for a field's name. */
export interface FieldName {
  /** The name as it was given. */
  readonly key: string;
  /** The name as it is written: well-formed, masked and of bounded length. */
  readonly text: string;
  /** `,"text":` */
  readonly prefix: string;
  /** `,"text":"`, for a string. */
  readonly textPrefix: string;
  /** `{"text":`, for an object's first member. */
  readonly opening: string;
  /** Whether `text` differs from the name that was given. */
  readonly isChanged: boolean;
  /** Whether an object may hold it in another place than its turn, as it holds `7` or a name twice. */
  readonly mayMove: boolean;
  readonly rule: NameRule;
  /** One of 30 bits, which is always the same for a key. Sets of names are compared by these first. */
  readonly bit: number;
  /** The last short, plain value under this name, and its `,"name":value`. Many fields seldom change. */
  lastValue: unknown;
  lastMember: string;
  /** How often that value has come again. */
  repeats: number;
  /** `,"name":true` and `,"name":false`, once they have been needed. */
  whenTrue: string | undefined;
  whenFalse: string | undefined;
}

const NAME_BYTES = 512;
const CACHED_NAMES = 4096;
const CACHED_NAME_LENGTH = 64;
const CACHED_TEXT_LENGTH = 256;
const SHORTEST_CACHED_TEXT = 9;
const SLOTS = 512;
/** How far past a cut masking looks, for a secret that the cut has split. */
const CUT_OFF_LENGTH = 1024;
/** A walk that masks only one string has no values to convert. */
const NO_CONVERTER = { value: (): undefined => undefined, isKnownClean: (): boolean => false };

/** The first of the two slots that a text may be in. With one, two common texts could evict each other. */
function slotOf(text: string): number {
  const { length } = text;
  const sample =
    text.charCodeAt(0) * 961 + text.charCodeAt(length >> 1) * 31 + text.charCodeAt(length - 1);
  return ((sample * 13 + length) << 1) & (SLOTS - 1);
}

function fieldName(key: string, text: string, rule: NameRule): FieldName {
  const isChanged = text !== key;
  // Unlike `+`, `join` gives one flat string, which is cheaper to copy into each line.
  const between = (before: string, after: string): string => [before, toJson(text), after].join('');
  return {
    key,
    text,
    prefix: between(',', ':'),
    textPrefix: between(',', ':"'),
    opening: between('{', ':'),
    isChanged,
    mayMove: isChanged || /^\d/.test(text),
    rule,
    bit: 1 << (((key.charCodeAt(0) | 0) + key.length) % 30),
    lastValue: NaN,
    lastMember: '',
    repeats: 0,
    whenTrue: undefined,
    whenFalse: undefined,
  };
}

/** For the second of two names that are masked alike, so that its value is not lost: `[REDACTED] 2`. */
export function numbered(name: FieldName, number: number): FieldName {
  return fieldName(name.key, `${name.text} ${number}`, name.rule);
}

/** The rules by which one logger turns values into data, with its caches of names and strings. */
export class ValueRules {
  readonly limits: Limits;
  readonly masker: Masker;
  readonly serializers: readonly Serializer[];
  private readonly names = new Map<string, FieldName>();
  /** Short strings that were written as they are. Most messages, and many values, come again. */
  private readonly knownPlain = new Array<string>(SLOTS).fill('');

  constructor({ redact = true, serializers = [], limits }: ValueOptions = {}) {
    this.limits = resolveLimits(limits);
    this.masker = createMasker(redact);
    this.serializers = [...serializers];
  }

  /** `key` must have been some object's property name, as then it is no slice of a larger string. */
  name(key: string): FieldName {
    return this.names.get(key) ?? this.newName(key);
  }

  /** Whether a text is written exactly as it is, between quotes. */
  isPlain(text: string, bytes = this.limits.stringBytes): boolean {
    const { length } = text;
    if (length > bytes) return false;
    if (length > CACHED_TEXT_LENGTH) return this.masker.isPlainText(text);
    if (this.isKnownPlain(text)) return true;
    if (!this.masker.isPlainText(text)) return false;
    // A short word and a path are quick to check again, and a path seldom comes again.
    if (length >= SHORTEST_CACHED_TEXT && text[0] !== '/') this.rememberPlain(text);
    return true;
  }

  /** Whether a text was found plain before, and is still remembered. */
  isKnownPlain(text: string): boolean {
    const { knownPlain } = this;
    const slot = slotOf(text);
    return knownPlain[slot] === text || knownPlain[slot + 1] === text;
  }

  /** Whether a line's message is written exactly as it is, between quotes. */
  isPlainMessage(text: string): boolean {
    return !this.masker.seesEveryValue && this.isPlain(text);
  }

  /** A string as it is logged: cut to `bytes`, masked and well-formed. */
  text(text: string, bytes: number, walk = this.masker.walk(NO_CONVERTER)): string {
    if (this.isPlain(text, bytes)) return text;
    const head = headOf(text, bytes);
    const lost = text.length - head.length;
    const masked = walk.text(head, text.slice(head.length, head.length + CUT_OFF_LENGTH));
    // A route or a browser's name fails the quick filter. One full search shows that it is plain.
    const isShortAndClean = masked === text && text.length <= CACHED_TEXT_LENGTH;
    if (isShortAndClean && !needsEscape(text) && walk.isCleanAnywhere(text))
      this.rememberPlain(text);
    return (lost > 0 ? masked + truncated(`${lost} more characters`) : masked).toWellFormed();
  }

  /** The masker's `siblingSecrets`, which is not asked where the cached names rule them out. */
  siblingSecrets(keys: readonly string[], values: readonly unknown[]): SiblingSecrets | undefined {
    // A new name is not worked out here, because a limit may yet leave it off the line.
    for (const key of keys) {
      if (this.names.get(key)?.rule.namesSibling ?? true)
        return this.masker.siblingSecrets(keys, values);
    }
    return undefined;
  }

  private rememberPlain(text: string): void {
    const slot = slotOf(text);
    this.knownPlain[slot + 1] = this.knownPlain[slot] as string;
    this.knownPlain[slot] = detached(text);
  }

  private newName(key: string): FieldName {
    const text = this.text(key, NAME_BYTES);
    const name = fieldName(key, text, this.masker.nameRule(key, text));
    if (key.length <= CACHED_NAME_LENGTH) {
      // Users' field names can be endless, for example IDs used as keys.
      if (this.names.size >= CACHED_NAMES) this.names.clear();
      this.names.set(key, name);
    }
    return name;
  }
}
