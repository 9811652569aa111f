import { resolveLimits, truncated, type Limits } from './limits';
import { maskText, mayHoldBearer } from './mask-text';
import { Redaction, type Redact } from './redaction';
import { headOf, toJson } from './text';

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
  readonly isSecret: boolean;
  /** The last plain value under this name, and its JSON. Many fields seldom change. */
  lastValue: unknown;
  lastMember: string;
}

const NAME_BYTES = 512;
const CACHED_NAMES = 4096;
const CACHED_NAME_LENGTH = 64;

// Printable ASCII without `"`, `%`, `=`, `@` and `\`: nothing to mask, repair or escape.
const NOT_PLAIN = /[^ !#$&-<>?A-[\]-~]/;

/** The rules by which one logger turns values into data. */
export class ValueRules {
  readonly limits: Limits;
  readonly redaction: Redaction | undefined;
  readonly serializers: readonly Serializer[];
  readonly readsPaths: boolean;
  private readonly names = new Map<string, Name>();

  constructor({ redact = true, serializers = [], limits }: ValueOptions = {}) {
    this.limits = resolveLimits(limits);
    this.redaction = redact === false ? undefined : new Redaction(redact);
    this.serializers = [...serializers];
    this.readsPaths = this.redaction?.readsPaths ?? false;
  }

  name(key: string): Name {
    return this.names.get(key) ?? this.learn(key);
  }

  /** True for a string that is written exactly as it is, between quotes. */
  isPlain(text: string, bytes = this.limits.stringBytes): boolean {
    return text.length <= bytes && !NOT_PLAIN.test(text) && !mayHoldBearer(text);
  }

  /** A string as it is logged: cut to `bytes`, masked and well-formed. */
  text(text: string, bytes: number): string {
    if (this.isPlain(text, bytes)) return text;
    const head = headOf(text, bytes);
    const lost = text.length - head.length;
    const masked = this.redaction ? maskText(head, this.redaction.names, lost > 0) : head;
    return (lost > 0 ? masked + truncated(`${lost} more characters`) : masked).toWellFormed();
  }

  private learn(key: string): Name {
    const text = this.text(key, NAME_BYTES);
    const name = {
      text,
      // Unlike `+`, `join` gives one flat string, which is cheaper to copy into each line.
      prefix: [',', toJson(text), ':'].join(''),
      isChanged: text !== key,
      isSecret: this.redaction?.names.has(key.slice(-NAME_BYTES)) ?? false,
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
