import { resolveLimits, truncated, type Limits } from './limits';
import { isTelling, mayBeTold, secretsBeside, type Beside } from './masking/beside';
import { MASK, type Hides } from './masking/names';
import { Redaction, type Redact } from './masking/redaction';
import { maskText, NOT_PLAIN } from './masking/text';
import { headOf, needsEscape, toJson } from './text';

/** A class, and the function that turns its instances into what should be logged. */
export type Serializer = readonly [
  type: abstract new (...args: never[]) => unknown,
  convert: (value: never) => unknown,
];

export interface ValueOptions {
  /** Adds to the built-in masking of secrets, or turns it off with `false`. */
  redact?: Redact;
  /** Converters for your own classes, as `[Class, convert]` pairs. */
  serializers?: readonly Serializer[];
  limits?: Partial<Limits>;
}

/** What is worth working out once for a field's name. */
export interface Name {
  /** The name as it is written: well-formed, masked and of bounded length. */
  readonly text: string;
  /** `,"text":` */
  readonly prefix: string;
  readonly isChanged: boolean;
  /** What to mask under this name. */
  readonly hides: Hides | undefined;
  /** Whether a value under it stays as it is, whatever its shape. */
  readonly keepsShapes: boolean;
  /** Whether an object with this name may hold a secret that one of its names gives away. */
  readonly isTelling: boolean;
  /** Whether the value under it may be that secret. */
  readonly mayBeTold: boolean;
  /** The last plain value under this name, and its JSON. Many fields seldom change. */
  lastValue: unknown;
  lastMember: string;
}

const NAME_BYTES = 512;
const CACHED_NAMES = 4096;
const CACHED_NAME_LENGTH = 64;
const CACHED_TEXT_LENGTH = 256;
const SLOTS = 256;

function slotOf(text: string): number {
  const { length } = text;
  return (
    (length * 31 + text.charCodeAt(length >> 1) * 7 + text.charCodeAt(length - 1)) & (SLOTS - 1)
  );
}

const ONE_WORD = /^[A-Za-z\d]*$/;

/** One span ID in some hundred thousand would pass for a card number. */
const OUR_IDS = /^(request_id|trace_id|span_id|parent_span_id|call_ids)$/;

/** The rules by which one logger turns values into data. */
export class ValueRules {
  readonly limits: Limits;
  readonly redaction: Redaction | undefined;
  readonly serializers: readonly Serializer[];
  readonly readsPaths: boolean;
  readonly findsShapes: boolean;
  private readonly names = new Map<string, Name>();
  /** Short strings that were written as they are. Most messages, and many values, come again. */
  private readonly knownPlain = new Array<string>(SLOTS).fill('');

  constructor({ redact = true, serializers = [], limits }: ValueOptions = {}) {
    this.limits = resolveLimits(limits);
    this.redaction = redact === false ? undefined : new Redaction(redact);
    this.serializers = [...serializers];
    this.readsPaths = this.redaction?.readsPaths ?? false;
    this.findsShapes = this.redaction?.findsShapes ?? false;
  }

  name(key: string): Name {
    return this.names.get(key) ?? this.learn(key);
  }

  /** True for a string that is written exactly as it is, between quotes. */
  isPlain(text: string, bytes = this.limits.stringBytes): boolean {
    const { length } = text;
    if (length > bytes) return false;
    if (length > CACHED_TEXT_LENGTH) return !NOT_PLAIN.test(text);
    const slot = slotOf(text);
    if (this.knownPlain[slot] === text) return true;
    if (NOT_PLAIN.test(text)) return false;
    this.knownPlain[slot] = text;
    return true;
  }

  /** The same where shapes do not count. An ID seldom comes again, and one word holds no label. */
  isPlainId(text: string): boolean {
    return ONE_WORD.test(text) ? text.length <= this.limits.stringBytes : this.isPlain(text);
  }

  /** A string as it is logged: cut to `bytes`, masked and well-formed. */
  text(
    text: string,
    bytes: number,
    shapes = this.findsShapes,
    onSecret?: (secret: string) => void,
  ): string {
    if (this.isPlain(text, bytes)) return text;
    const head = headOf(text, bytes);
    const lost = text.length - head.length;
    const names = this.redaction?.names;
    const masked = names ? maskText(head, { names, shapes, isCut: lost > 0, onSecret }) : head;
    // A route or a browser's name may look as if it held a secret. One search is enough to tell.
    if (
      masked === text &&
      shapes === this.findsShapes &&
      text.length <= CACHED_TEXT_LENGTH &&
      !needsEscape(text)
    )
      this.knownPlain[slotOf(text)] = text;
    return (lost > 0 ? masked + truncated(`${lost} more characters`) : masked).toWellFormed();
  }

  /** Whether a message ends in a name for the secret that follows it, as `password:` does. */
  isLabelOf(message: string, value: unknown): boolean {
    const names = this.redaction?.names;
    const label = /[\w -]+[:=] ?$/.exec(message.slice(-64))?.[0];
    if (!names || !label || (typeof value !== 'string' && typeof value !== 'number')) return false;
    const masked = maskText(`${label} ${String(value).slice(0, 128)}`, { names, shapes: false });
    return masked.startsWith(`${label} ${MASK}`);
  }

  /** The secrets among an object's values that its other names give away. */
  beside(keys: readonly string[], values: readonly unknown[]): Beside | undefined {
    const names = this.redaction?.names;
    const mayTell = names && keys.length > 1 && keys.some((key) => this.name(key).isTelling);
    return mayTell ? secretsBeside(keys, values, names) : undefined;
  }

  private learn(key: string): Name {
    const text = this.text(key, NAME_BYTES);
    const names = this.redaction?.names;
    const name = {
      text,
      // Unlike `+`, `join` gives one flat string, which is cheaper to copy into each line.
      prefix: [',', toJson(text), ':'].join(''),
      isChanged: text !== key,
      hides: names?.ruleFor(key),
      keepsShapes: OUR_IDS.test(key) || (names?.isAllowed(text) ?? false),
      isTelling: names !== undefined && isTelling(text),
      mayBeTold: names !== undefined && mayBeTold(text),
      lastValue: NaN,
      lastMember: '',
    };
    if (key.length <= CACHED_NAME_LENGTH) {
      // Users' field names can be endless, for example IDs used as keys.
      if (this.names.size >= CACHED_NAMES) this.names.clear();
      this.names.set(key, name);
    }
    return name;
  }
}
