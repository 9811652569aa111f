import { types } from 'node:util';
import type { Data } from '../values/data';
import { ignoreRejection } from '../values/kinds';
import { read } from '../values/reading';
import { MASK, type SecretTest } from './names';
import type { Policy } from './options';
import { SeenSecrets } from './seen-secrets';
import { isCardNumber } from './shapes';
import {
  describesSecret,
  isListOfPairs,
  secretIndexesIn,
  type SecretBySibling,
  type SecretIndexes,
} from './siblings';
import { maskText } from './text';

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
  readonly isSecret: SecretTest | undefined;
  /** Whether a value under this name stays readable, whatever its shape. */
  readonly skipsShapes: boolean;
}

export function harmlessName(text: string): NameRule {
  return {
    text,
    needsWalk: false,
    namesSibling: false,
    mayBeSecretBySibling: false,
    isSecret: undefined,
    skipsShapes: false,
  };
}

/** Turns a value that is not masked as a whole into data, and asks the walk about each part of it. */
export interface ValueConverter {
  value(value: unknown, secretIndexes?: SecretIndexes): Data | undefined;
}

/** Says, for the index of an item, what the other items of its list say of it. */
type ItemSecrets = (at: number) => SecretBySibling | undefined;

/**
 * The masking of one line's values. A converter goes down through the values and hands each
 * property and item to the walk, which masks it or hands it back. So the walk knows where it is.
 */
export interface Walk {
  /** Whether the walk is under an allowed name or an ID, where `text` masks less than elsewhere. */
  readonly isLenient: boolean;

  property(name: NameRule, value: unknown, bySibling?: SecretBySibling): Data | undefined;
  item(at: number, value: unknown, bySibling?: SecretBySibling): Data | undefined;
  /** The secrets in a list. `known` are those that the list's own siblings gave away. */
  itemSecrets(items: readonly unknown[], known?: SecretIndexes): ItemSecrets | undefined;
  /** The mask, or the value as it is, for an entry of a `Map` whose keys are not all strings. */
  mapValue(key: unknown, value: unknown): unknown;
  number(value: number): number | string;
  text(text: string, isCut: boolean): string;

  /** Runs `convert`, and masks each secret that it met wherever its result quotes that secret. */
  maskingQuotes(convert: () => Data): Data;
  /** Masks those same secrets in other text, such as a message that was made of an error's. */
  maskSeenSecrets(text: string): string;
  /** Runs `convert` on fields that paths know as top-level ones, such as those of `error.context`. */
  fromTop(convert: () => Data): Data;
}

const NO_NAME = harmlessName('');
const SECOND_OF_PAIR: SecretIndexes = new Set([1]);

export class MaskingWalk implements Walk {
  /** The name that the value in hand is under. */
  private key = '';
  /** The names from the top of the line to that value. It is kept only if the policy reads it. */
  private readonly path: string[] = [];
  private findsShapes: boolean;
  private isNotingSecrets = false;
  private seen: SeenSecrets | undefined = undefined;
  private readonly onSecret = this.mask.bind(this);

  constructor(
    private readonly policy: Policy,
    private readonly converter: ValueConverter,
  ) {
    this.findsShapes = policy.findsShapes;
  }

  get isLenient(): boolean {
    return this.findsShapes !== this.policy.findsShapes;
  }

  property(name: NameRule, value: unknown, bySibling?: SecretBySibling): Data | undefined {
    if (value === undefined) return undefined;
    const { key, findsShapes, path, policy } = this;
    const { readsPaths } = policy;
    if (readsPaths) path.push(name.text);
    try {
      const isAllowed = readsPaths && policy.allowedPaths.has(path);
      const isSecret =
        bySibling === true || (name.isSecret?.(value) && !describesSecret(key, name.text, value));
      if (!isAllowed && (isSecret || (readsPaths && policy.maskedPaths.has(path))))
        return this.mask(value);
      this.key = name.text || key;
      this.findsShapes &&= !isAllowed && !name.skipsShapes;
      const replaced = policy.replace ? policy.replace(name.text, value, [...path]) : value;
      // An async `replace` has not decided yet.
      if (replaced !== value && types.isPromise(ignoreRejection(replaced))) return MASK;
      const indexes = typeof bySibling === 'object' && !isAllowed ? bySibling : undefined;
      return this.converter.value(replaced, indexes);
    } catch {
      return MASK;
    } finally {
      this.key = key;
      this.findsShapes = findsShapes;
      if (readsPaths) path.pop();
    }
  }

  item(at: number, value: unknown, bySibling?: SecretBySibling): Data | undefined {
    const name = this.policy.readsPaths ? harmlessName(String(at)) : NO_NAME;
    return this.property(name, value, bySibling);
  }

  itemSecrets(items: readonly unknown[], known?: SecretIndexes): ItemSecrets | undefined {
    const { names } = this.policy;
    const indexes = known ?? secretIndexesIn(items, this.key, names);
    const isPairs = isListOfPairs(items);
    if (!indexes && !isPairs) return undefined;
    return (at) => {
      const pair = items[at] as [string, unknown];
      if (isPairs && names.isSecret(pair[0], read(pair, 1))) return SECOND_OF_PAIR;
      return indexes?.has(at) ? true : undefined;
    };
  }

  mapValue(key: unknown, value: unknown): unknown {
    const isSecret = typeof key === 'string' && this.policy.names.isSecret(key, value);
    return isSecret ? this.mask(value) : value;
  }

  number(value: number): number | string {
    return this.findsShapes && isCardNumber(value) ? this.mask(value) : value;
  }

  text(text: string, isCut: boolean): string {
    const { policy, findsShapes, onSecret } = this;
    return maskText(text, { names: policy.names, shapes: findsShapes, isCut, onSecret });
  }

  maskingQuotes(convert: () => Data): Data {
    // The outermost call masks for all that are inside it.
    if (this.isNotingSecrets) return convert();
    this.isNotingSecrets = true;
    try {
      const data = convert();
      return this.seen ? this.seen.mask(data) : data;
    } finally {
      this.isNotingSecrets = false;
    }
  }

  maskSeenSecrets(text: string): string {
    return this.seen?.maskText(text) ?? text;
  }

  fromTop(convert: () => Data): Data {
    const path = this.path.splice(0);
    const data = convert();
    this.path.push(...path);
    return data;
  }

  /** Gives what replaces a secret. */
  private mask(secret: unknown): string {
    if (this.isNotingSecrets) (this.seen ??= new SeenSecrets()).add(secret);
    return MASK;
  }
}

/** The walk for `redact: false`, which hands everything back. */
export class UnmaskedWalk implements Walk {
  readonly isLenient = false;

  constructor(private readonly converter: ValueConverter) {}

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
