import { errorContext } from '../context/origins';
import type { Scope } from '../context/scope';
import { NO_FIELDS, type Snapshot } from '../context/snapshot';
import type { Info } from '../record';
import type { Delivery, Recipient } from '../transport/delivery';
import type { Given } from '../transport/shown';
import type { ErrorContexts } from '../values/converter';
import { read } from '../values/reading';
import type { ValueRules } from '../values/rules';

/** Where a new record has its {@link Call}. A patch of winston that copies the record keeps it. */
export const CALL: unique symbol = Symbol.for('winston-scope.call');

/** Values that were encoded already, with their JSON, by the name of their field. */
export type Memo = Map<string, [value: unknown, json: string | undefined]>;

/** What a winston record has no field for: where its fields came from, and who is to get it. */
export class Call implements Delivery, ErrorContexts {
  // Set by the log call.
  /** The object of fields that the call was given. */
  fields: object | undefined = undefined;
  /** The fields that belong to the line, such as `error`, `args` and `outcome`. */
  own: Record<string, unknown> | undefined = undefined;
  /** The call's fields whose names the record needs for something else, such as `level`. */
  displaced: Record<string, unknown> | undefined = undefined;
  /** As in `log.info({ message })`. */
  isMessageInFields = false;
  /** As in `log.error(err)`. */
  isErrorAlone = false;
  /** Whether the context's fields beat the call's. */
  isStrict = false;
  /** For a line that is made more than once, so that a `lazy` in it runs once. */
  memo: Memo | undefined = undefined;
  /** Only transports with a level of their own may get it. */
  isBelowLevel = false;
  isAudit = false;
  depth = 0;
  /** Takes the line in place of the destinations. */
  recipient: Recipient | undefined = undefined;

  // Set by the context format.
  scope: Scope | undefined = undefined;
  context: Snapshot = NO_FIELDS;

  // Set by the encoder and the formats after it.
  json = '';
  logged = '';
  text = '';
  styled = '';
  /** Whether the user's format made the text. */
  isRendered = false;
  /** Whether the record came out of the formats, which may drop it. */
  isFinished = false;
  errorClasses: ReadonlyMap<string, unknown> | undefined = undefined;
  extras: Partial<Info> | undefined = undefined;

  constructor(
    public severity: number,
    /** The configured fields, `defaultMeta` and the child's. */
    readonly child: Snapshot,
    readonly rules: ValueRules,
  ) {}

  owns(name: string): boolean {
    const { own } = this;
    return own !== undefined && own[name] !== undefined && Object.hasOwn(own, name);
  }

  get given(): Given {
    const error = this.isErrorAlone ? 'alone' : 'argument';
    return {
      error: this.owns('error') ? error : undefined,
      hasArgs: this.owns('args'),
      fieldNames: this.fields && Object.keys(this.fields).slice(0, this.rules.limits.entries),
    };
  }

  /** The fields of an error's origin that this line lacks. */
  contextOf(error: object): object | undefined {
    const { scope, context, child, fields } = this;
    const lineHas = (name: string, value: unknown): boolean =>
      [context.fields.get(name), child.fields.get(name), fields && read(fields, name)].some(
        (present) => Object.is(present, value),
      );
    return scope && errorContext(error, scope, lineHas);
  }
}

// A constructor that returns its argument lets a subclass put a private field on any object.
class Existing {
  constructor(record: Info) {
    return record;
  }
}

/** A masked record goes on to users' code, so it has its call where nothing can print it. */
class Masked extends Existing {
  #call: Call | undefined;

  constructor(record: Info, call: Call) {
    super(record);
    this.#call = call;
  }

  static callOf(this: void, record: Info): Call {
    return (record[CALL] ?? (record as object as Masked).#call) as Call;
  }

  static takeCall(this: void, record: Info): Call {
    const call = Masked.callOf(record);
    if (!record[CALL]) (record as object as Masked).#call = undefined;
    return call;
  }
}

export function withCall(masked: Info, call: Call): Info {
  new Masked(masked, call);
  return masked;
}

/** `takeCall` also lets go of the call, which refers to the values as they were logged. */
export const { callOf, takeCall } = Masked;
