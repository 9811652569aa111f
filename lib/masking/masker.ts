import { types } from 'node:util';
import { isList, isObject } from '../values/kinds';
import { peek } from '../values/reading';
import { flattened } from '../values/text';
import { cardHintOf, isCardNumber } from './cards';
import { reasonAfterLabel } from './labels';
import { maskFor } from './mask';
import {
  mistakesIn,
  toPolicy,
  toRules,
  type Policy,
  type Redact,
  type RedactRules,
} from './options';
import { RouteSecrets } from './routes';
import {
  mayBeSecretBySibling,
  namesSibling,
  secretsBySibling,
  type SiblingSecrets,
} from './siblings';
import { isPlainText } from './text';
import {
  harmlessName,
  MaskingWalk,
  UnmaskedWalk,
  type NameRule,
  type ValueConverter,
  type Walk,
} from './walk';

/**
 * One logger's answer to every question of what is a secret, and what replaces it.
 *
 * The `isPlain…` methods are quick filters. True means that masking would change nothing, so the
 * caller may skip it. False means only that the value has to go through a {@link Walk}.
 */
export interface Masker {
  /** Problems with the `redact` option that do not stop the logger. */
  readonly warnings: readonly string[];
  /** True when a path or a `replace` function may mask any value, so none may skip the walk. */
  readonly seesEveryValue: boolean;

  /** Starts on the values of one line. What the walk leaves readable goes to `converter`. */
  walk(converter: ValueConverter): Walk;
  /** What a field's name means for its values. `written` is the name as the line has it. */
  nameRule(key: string, written: string): NameRule;
  /** The secrets in an object that its other properties name, as in `{ name: 'pin', value }`. */
  siblingSecrets(keys: readonly string[], values: readonly unknown[]): SiblingSecrets | undefined;

  /** What to log for an argument that may come after a label, as in `log.info('password:', value)`. */
  argument(before: unknown, value: unknown): unknown;
  /** A request's path, with the segments masked that a route such as `/reset/:token` names. */
  requestPath(path: string, pattern: string | undefined, params: () => unknown): string;
  /** A route's parameters, with those masked that `shown`, the result of `requestPath`, hides. */
  routeParams(params: unknown, path: string, shown: string): unknown;

  /** True also means that the text has nothing to escape in JSON. */
  isPlainText(text: string): boolean;
  /** A quicker `isPlainText` for IDs, which seldom come again. It is false under other names. */
  isPlainId(name: NameRule, text: string): boolean;
  isPlainNumber(value: number): boolean;
}

/** Shapes and patterns do not count under these, as they would match some IDs by chance. */
const OUR_IDS = /^(request_id|trace_id|span_id|parent_span_id|call_ids)$/;
/** `\w` is looked up in a table. Ranges are compared in turn, which is slow on random text. */
const ONE_WORD = /^\w*$/;

/** Only a shape or a pattern could make a single word a secret. */
const isPlainId = (name: NameRule, text: string): boolean =>
  name.skipsShapes && ONE_WORD.test(flattened(text));

/** An argument as the rules for text should see it, or `undefined` if no label masks it. */
function sampleOf(value: unknown): string | undefined {
  if (value === undefined || typeof value === 'function') return undefined;
  if (!isObject(value)) return `${(value as string | null)?.toString() ?? null}`;
  if (isList(value) && peek(value, 'length') === 0) return '""';
  // Any other object is an error, or the line's fields, which are masked by their own names.
  return isList(value) || ArrayBuffer.isView(value) || types.isDate(value) ? '"data"' : undefined;
}

class PolicyMasker implements Masker {
  readonly warnings: readonly string[];
  readonly seesEveryValue: boolean;
  private readonly policy: Policy;
  private readonly routes: RouteSecrets;

  constructor(rules: RedactRules) {
    this.policy = toPolicy(rules);
    this.warnings = mistakesIn(rules);
    this.seesEveryValue = this.policy.readsPaths;
    this.routes = new RouteSecrets(this.policy.names, this.policy.explains);
  }

  walk(converter: ValueConverter): Walk {
    return new MaskingWalk(this.policy, converter);
  }

  nameRule(key: string, written: string): NameRule {
    const { names, readsPaths } = this.policy;
    const secret = names.ruleFor(key);
    return {
      text: written,
      needsWalk: readsPaths || secret !== undefined,
      namesSibling: namesSibling(written),
      mayBeSecretBySibling: mayBeSecretBySibling(written),
      secret,
      skipsShapes: OUR_IDS.test(key) || names.isAllowed(written),
      cardHint: cardHintOf(key),
    };
  }

  siblingSecrets(keys: readonly string[], values: readonly unknown[]): SiblingSecrets | undefined {
    return secretsBySibling(keys, values, this.policy.names);
  }

  argument(before: unknown, value: unknown): unknown {
    const text = typeof before === 'string' ? sampleOf(value) : undefined;
    if (text === undefined) return value;
    const { names, explains } = this.policy;
    const reason = reasonAfterLabel(before as string, text, names);
    return reason ? maskFor(reason, explains) : value;
  }

  requestPath(path: string, pattern: string | undefined, params: () => unknown): string {
    return this.routes.maskPath(path, pattern, params);
  }

  routeParams(params: unknown, path: string, shown: string): unknown {
    return this.routes.maskParams(params, path, shown);
  }

  isPlainText(text: string): boolean {
    return isPlainText(text) && !this.policy.patterns?.mayMatch(text);
  }

  readonly isPlainId = isPlainId;

  isPlainNumber(value: number): boolean {
    return !isCardNumber(value, 'card') && !this.policy.patterns?.reasonForNumber(value);
  }
}

const NO_MASKER: Masker = {
  warnings: [],
  seesEveryValue: false,
  walk: (converter) => new UnmaskedWalk(converter),
  nameRule: (key, written) => ({ ...harmlessName(written), skipsShapes: OUR_IDS.test(key) }),
  siblingSecrets: () => undefined,
  argument: (_before, value) => value,
  requestPath: (path) => path,
  routeParams: (params) => params,
  // With the same filters, a long line is cut in the same place whether or not masking is on.
  isPlainText,
  isPlainId,
  isPlainNumber: (value) => !isCardNumber(value, 'card'),
};

/** The masker for a `redact` option. For `false`, it changes nothing. */
export function createMasker(redact: Redact): Masker {
  return redact === false ? NO_MASKER : new PolicyMasker(toRules(redact));
}
