import { isError, isObject, isPlainObject } from '../../values/kinds';
import { unreadable } from '../../values/reading';
import { privateOf } from './private';

// An application may hide values with pino's `redact` and `serializers`. pino does not keep the
// paths, only the functions that it made of them, so we call those.

type Convert = (value: unknown) => unknown;
type Converters = Record<string | symbol, Convert | undefined>;

/** By field, and under a symbol for `*`: gives a value's JSON, with the paths censored. */
const REDACTORS = 'pino.stringifiers';
const ANY_FIELD = 'pino.wildcardFirst';
const STRINGIFY = 'pino.stringify';
const SERIALIZERS = Symbol.for('pino.serializers');

/** The names of Fastify's own serializers for `req`, `res` and `err`. We write those in our own shape. */
const DEFAULT_SERIALIZERS: unknown[] = ['asReqValue', 'asResValue', 'errSerializer'];

export function isPino(logger: object): boolean {
  return SERIALIZERS in logger;
}

/** What one pino logger does to fields before it writes them. */
export class PinoRules {
  private readonly serializers: Converters;
  private readonly redactors: Converters;
  private readonly anyField: Convert | undefined;
  private readonly stringify: Convert;

  constructor(logger: object) {
    this.serializers = Reflect.get(logger, SERIALIZERS) as Converters;
    this.redactors = privateOf<Converters>(logger, REDACTORS) ?? {};
    this.anyField = privateOf<Convert>(this.redactors, ANY_FIELD);
    this.stringify = privateOf<Convert>(logger, STRINGIFY) ?? JSON.stringify;
  }

  /** The first argument of a log call, with what pino would hide hidden. It never throws. */
  apply(given: unknown): unknown {
    try {
      if (isError(given)) {
        const err = this.field('err', given);
        return err === given
          ? given
          : { err, message: (err as Partial<Error> | undefined)?.message };
      }
      if (!isObject(given) || Array.isArray(given)) return given;
      const before = Object.entries(given);
      const after = before.map(([name, value]) => [name, this.field(name, value)] as const);
      const isSame = after.every(([, value], at) => Object.is(value, before[at]?.[1]));
      return isSame && !isPlainObject(given) ? given : Object.fromEntries(after);
    } catch (error) {
      return { fields: unreadable(error) };
    }
  }

  private field(name: string, value: unknown): unknown {
    const serialize = Object.hasOwn(this.serializers, name) ? this.serializers[name] : undefined;
    const redact = (Object.hasOwn(this.redactors, name) && this.redactors[name]) || this.anyField;
    const hasOurShape = DEFAULT_SERIALIZERS.includes(serialize?.name);
    if (value === undefined || (hasOurShape && !redact)) return value;
    try {
      const serialized = serialize ? serialize(value) : value;
      const censored = redact?.(serialized);
      if (!redact || censored === this.stringify(serialized))
        return hasOurShape ? value : serialized;
      return typeof censored === 'string' ? JSON.parse(censored) : undefined;
    } catch (error) {
      return unreadable(error);
    }
  }
}
