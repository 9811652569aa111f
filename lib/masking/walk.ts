import { types } from 'node:util';
import type { Data } from '../values/data';
import { ignoreRejection, isObject } from '../values/kinds';
import { CARD_DIGITS, CARD_REASON, isCardNumber, type CardHint } from './cards';
import { maskFor, maskFound, type OnFound } from './mask';
import type { SecretRule } from './names';
import type { Policy } from './options';
import { hasAnyDepth, isSpeltOut, type Cursor } from './paths';
import { SeenSecrets } from './seen-secrets';
import {
  describesSecret,
  secretsInList,
  type SecretBySibling,
  type SiblingSecrets,
} from './siblings';
import type { CleanTexts } from './stacks';

/** What masking knows from a field's name alone. It is slow to work out, so callers keep it. */
export interface NameRule {
  /** The name as the line has it. */
  readonly text: string;
  /** Whether a value under this name must go through a walk, however plain the value is. */
  readonly needsWalk: boolean;
  /** Whether an object with this name in it is worth a call of `siblingSecrets`. */
  readonly namesSibling: boolean;
  /** Whether that call may find the value under this name. */
  readonly mayBeSecretBySibling: boolean;

  // Only masking reads these.
  readonly secret: SecretRule | undefined;
  /** Whether a value under this name stays readable, whatever shape or pattern it matches. */
  readonly skipsShapes: boolean;
  readonly cardHint: CardHint;
}

export function harmlessName(text: string): NameRule {
  return {
    text,
    needsWalk: false,
    namesSibling: false,
    mayBeSecretBySibling: false,
    secret: undefined,
    skipsShapes: false,
    cardHint: undefined,
  };
}

/** Turns a value that is not masked as a whole into data, and asks the walk about each part of it. */
export interface ValueConverter extends CleanTexts {
  value(value: unknown, secretParts?: SiblingSecrets): Data | undefined;
}

/**
 * The masking of one line's values. A converter goes down through the values and hands each
 * property and item to the walk, which masks it or hands it back. So the walk knows where it is.
 */
export interface Walk {
  /** The line's own message, which is not a field: the key `message` does not mask it. */
  message(value: unknown): Data | undefined;
  property(name: NameRule, value: unknown, bySibling?: SecretBySibling): Data | undefined;
  item(at: number, value: unknown, bySibling?: SecretBySibling): Data | undefined;
  /** The items of a list that the other items show to be secrets. */
  itemSecrets(items: readonly unknown[]): SiblingSecrets | undefined;
  /** The mask, or the value as it is, for an entry of a `Map` whose keys are not all strings. */
  mapValue(key: unknown, value: unknown): unknown;
  number(value: number): number | string;
  /** `cutOff` is the start of what a limit took from the text's end, as a secret may run on into it. */
  text(text: string, cutOff: string): string;
  /** Whether a text that has just been left as it is would be left so under any other name too. */
  isCleanAnywhere(text: string): boolean;

  /** Runs `convert`, and masks each secret that it met wherever its result quotes that secret. `decode` gives plain data for a result, or a part of it, that is in another form. */
  maskingQuotes(convert: () => Data, decode: (data: Data) => Data): Data;
  /** Masks those same secrets in other text, such as a message that was made of an error's. */
  maskSeenSecrets(text: string): string;
  /** Runs `convert` on fields that paths know as top-level ones, such as those of `error.context`. */
  fromTop(convert: () => Data): Data;
}

const NO_NAME = harmlessName('');
const MESSAGE = harmlessName('message');

/** Where a value is, for a policy that has paths or a `replace` function. */
interface Place {
  /** The names from the top of the line to the value. */
  readonly path: readonly string[];
  readonly masked: Cursor;
  readonly allowed: Cursor;
  /** Inside a secret that was opened for an allowed part, the reason to mask the other parts. */
  readonly inSecret: string | undefined;
}

function topOf({ maskedPaths, allowedPaths }: Policy, inSecret?: string): Place {
  return { path: [], masked: maskedPaths, allowed: allowedPaths, inSecret };
}

export class MaskingWalk implements Walk {
  /** The name that the value in hand is under. */
  private name = NO_NAME;
  private cardHint: CardHint = undefined;
  private skipsShapes = false;
  private place: Place | undefined;
  /** How many values an allowed path has shown so far. */
  private shown = 0;
  private isNotingSecrets = false;
  private seen: SeenSecrets | undefined = undefined;

  constructor(
    private readonly policy: Policy,
    private readonly converter: ValueConverter,
  ) {
    this.place = policy.readsPaths ? topOf(policy) : undefined;
  }

  message(value: unknown): Data | undefined {
    return this.property(MESSAGE, value);
  }

  property(name: NameRule, value: unknown, bySibling?: SecretBySibling): Data | undefined {
    return this.visit(name, undefined, value, bySibling);
  }

  item(at: number, value: unknown, bySibling?: SecretBySibling): Data | undefined {
    return this.visit(NO_NAME, at, value, bySibling);
  }

  itemSecrets(items: readonly unknown[]): SiblingSecrets | undefined {
    return secretsInList(items, this.name.text, this.policy.names);
  }

  mapValue(key: unknown, value: unknown): unknown {
    const rule = typeof key === 'string' && this.policy.names.ruleMasking(key, value);
    return rule ? this.mask(value, rule.reason) : value;
  }

  number(value: number): number | string {
    if (this.skipsShapes) return value;
    const { findsShapes, patterns } = this.policy;
    const isCard = findsShapes && isCardNumber(value, this.cardHint);
    const reason = isCard ? CARD_REASON : patterns?.reasonForNumber(value);
    return reason ? this.mask(value, reason) : value;
  }

  text(text: string, cutOff: string): string {
    const { names, findsShapes, patterns, explains, search } = this.policy;
    const shapes = findsShapes && !this.skipsShapes;
    const options = { names, shapes, cardHint: this.cardHint, isCut: cutOff !== '' };
    return maskFound(text, explains, (visible, onFound) => {
      const onSecret: OnFound = (range, reason) => {
        this.note(visible.slice(range[0], range[1]), reason);
        onFound(range, reason);
      };
      search.find(visible, options, onSecret, this.converter);
      // A pattern's matches are not noted, as the pattern finds them wherever they are quoted.
      if (this.skipsShapes) return;
      patterns?.find(visible + cutOff, ([start, end], reason) => {
        if (start < visible.length) onFound([start, Math.min(end, visible.length)], reason);
      });
    });
  }

  isCleanAnywhere(text: string): boolean {
    return !this.skipsShapes && !CARD_DIGITS.test(text);
  }

  maskingQuotes(convert: () => Data, decode: (data: Data) => Data): Data {
    // The outermost call masks for all that are inside it.
    if (this.isNotingSecrets) return convert();
    this.isNotingSecrets = true;
    try {
      const data = convert();
      return this.seen ? this.seen.mask(data, decode) : data;
    } finally {
      this.isNotingSecrets = false;
    }
  }

  maskSeenSecrets(text: string): string {
    return this.seen?.maskText(text) ?? text;
  }

  fromTop(convert: () => Data): Data {
    const { place } = this;
    this.place = place && topOf(this.policy, place.inSecret);
    const data = convert();
    this.place = place;
    return data;
  }

  /** A property, or with `index` an item of a list. */
  private visit(
    name: NameRule,
    index: number | undefined,
    value: unknown,
    bySibling: SecretBySibling | undefined,
  ): Data | undefined {
    if (value === undefined) return undefined;
    const { name: outer, cardHint, skipsShapes, place } = this;
    try {
      const rule = this.ruleMasking(name, value, bySibling);
      const parts = bySibling instanceof Map ? (bySibling as SiblingSecrets) : undefined;
      if (name.text !== '') {
        this.name = name;
        // As in `card: { number }`.
        this.cardHint = name.cardHint ?? (cardHint === 'card' ? cardHint : undefined);
      }
      this.skipsShapes ||= name.skipsShapes;
      if (place) return this.visitByPath(place, name, index, value, rule, parts);
      return rule ? this.mask(value, rule.reason) : this.converter.value(value, parts);
    } catch {
      return maskFor('failed check', this.policy.explains);
    } finally {
      this.name = outer;
      this.cardHint = cardHint;
      this.skipsShapes = skipsShapes;
      this.place = place;
    }
  }

  /** The rule by which a value's name or its siblings mask it, if any does. */
  private ruleMasking(
    { secret, text }: NameRule,
    value: unknown,
    bySibling: SecretBySibling | undefined,
  ): SecretRule | undefined {
    if (secret?.isUsers) return secret;
    if (bySibling === 'harmless') return undefined;
    if (bySibling && 'test' in bySibling && bySibling.test(value)) return bySibling;
    const isSecret = secret?.test(value) && !describesSecret(this.name.text, text, value);
    return isSecret ? secret : undefined;
  }

  /** The rest of `visit` for a policy that has paths or a `replace` function. */
  private visitByPath(
    outer: Place,
    name: NameRule,
    index: number | undefined,
    value: unknown,
    rule: SecretRule | undefined,
    parts: SiblingSecrets | undefined,
  ): Data | undefined {
    const isItem = index !== undefined;
    const path = [...outer.path, isItem ? String(index) : name.text];
    const masked = isItem ? outer.masked.intoItem(index) : outer.masked.intoDotted(name.text);
    const allowed = isItem ? outer.allowed.intoItem(index) : outer.allowed.into(name.text);
    const maskedPath = masked.ended.find((each) => name !== MESSAGE || !hasAnyDepth(each));
    const usersReason = maskedPath?.reason ?? (rule?.isUsers ? rule.reason : undefined);
    // Only a path that is spelt out in full may show what the user's own rule masks.
    const isAllowed = allowed.ended.some((each) => !usersReason || isSpeltOut(each, path.length));
    const reason = isAllowed ? undefined : (usersReason ?? rule?.reason ?? outer.inSecret);
    if (reason && (usersReason ?? !(allowed.leadsOn && isObject(value))))
      return this.mask(value, reason);

    this.place = { path, masked, allowed, inSecret: reason };
    this.skipsShapes ||= isAllowed;
    if (isAllowed) this.shown++;
    const { shown } = this;
    const data = this.replaced(path, value, isAllowed ? undefined : parts);
    return reason && this.shown === shown ? this.mask(value, reason) : data;
  }

  private replaced(
    path: readonly string[],
    value: unknown,
    parts: SiblingSecrets | undefined,
  ): Data | undefined {
    const { replace } = this.policy;
    const replaced = replace ? replace(path.at(-1) as string, value, [...path]) : value;
    // An async `replace` has not decided yet.
    if (replaced !== value && types.isPromise(ignoreRejection(replaced)))
      return maskFor('failed check', this.policy.explains);
    return this.converter.value(replaced, parts);
  }

  private note(secret: unknown, reason: string): void {
    if (this.isNotingSecrets)
      (this.seen ??= new SeenSecrets(this.policy.explains)).add(secret, reason);
  }

  /** Gives what replaces a secret. */
  private mask(secret: unknown, reason: string): string {
    this.note(secret, reason);
    return maskFor(reason, this.policy.explains);
  }
}

/** The walk for `redact: false`, which hands everything back. */
export class UnmaskedWalk implements Walk {
  constructor(private readonly converter: ValueConverter) {}

  message(value: unknown): Data | undefined {
    return this.item(0, value);
  }

  property(_name: NameRule, value: unknown): Data | undefined {
    return this.item(0, value);
  }

  item(_at: number, value: unknown): Data | undefined {
    return value === undefined ? undefined : this.converter.value(value);
  }

  itemSecrets(): undefined {
    return undefined;
  }

  mapValue(_key: unknown, value: unknown): unknown {
    return value;
  }

  number(value: number): number {
    return value;
  }

  text(text: string): string {
    return text;
  }

  isCleanAnywhere(): boolean {
    return true;
  }

  maskingQuotes(convert: () => Data): Data {
    return convert();
  }

  maskSeenSecrets(text: string): string {
    return text;
  }

  fromTop(convert: () => Data): Data {
    return convert();
  }
}
