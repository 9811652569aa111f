import { types } from 'node:util';
import { MASK } from './names';
import { toPolicy, type Policy, type Redact } from './options';
import { RouteSecrets } from './routes';
import { isCardNumber } from './shapes';
import {
  mayBeSecretBySibling,
  namesSibling,
  secretsBySibling,
  type SiblingSecrets,
} from './siblings';
import { maskText, NOT_PLAIN } from './text';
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

  /** A string with its secrets masked. `isCut` says that it may end in the middle of a secret. */
  text(text: string, isCut: boolean): string;
  /** What to log for the argument after a message, as in `log.info('password:', value)`. */
  argument(message: string, value: unknown): unknown;
  /** A request's path, with the segments masked that a route such as `/reset/:token` names. */
  requestPath(path: string, pattern: string | undefined, params: () => unknown): string;

  /** True also means that the text has nothing to escape in JSON. */
  isPlainText(text: string): boolean;
  /** A quicker `isPlainText` for IDs, which seldom come again. It is false under other names. */
  isPlainId(name: NameRule, text: string): boolean;
  isPlainNumber(value: number): boolean;
}

/** Shapes do not count under these: one span ID in some hundred thousand passes for a card number. */
const OUR_IDS = /^(request_id|trace_id|span_id|parent_span_id|call_ids)$/;
const ONE_WORD = /^[A-Za-z\d]*$/;
/** The end of a message such as `API key:`. */
const LAST_LABEL = /[\w -]+[:=] ?$/;

class PolicyMasker implements Masker {
  readonly warnings: readonly string[];
  readonly seesEveryValue: boolean;
  private readonly routes: RouteSecrets;

  constructor(private readonly policy: Policy) {
    this.warnings = types.isAsyncFunction(policy.replace)
      ? ['the function in option "redact" cannot be async, so every value is masked.']
      : [];
    this.seesEveryValue = policy.readsPaths;
    this.routes = new RouteSecrets(policy.names);
  }

  walk(converter: ValueConverter): Walk {
    return new MaskingWalk(this.policy, converter);
  }

  nameRule(key: string, written: string): NameRule {
    const { names, readsPaths } = this.policy;
    const isSecret = names.testFor(key);
    return {
      text: written,
      needsWalk: readsPaths || isSecret !== undefined,
      namesSibling: namesSibling(written),
      mayBeSecretBySibling: mayBeSecretBySibling(written),
      isSecret,
      skipsShapes: OUR_IDS.test(key) || names.isAllowed(written),
    };
  }

  siblingSecrets(keys: readonly string[], values: readonly unknown[]): SiblingSecrets | undefined {
    return secretsBySibling(keys, values, this.policy.names);
  }

  text(text: string, isCut: boolean): string {
    const { names, findsShapes } = this.policy;
    return maskText(text, { names, shapes: findsShapes, isCut });
  }

  argument(message: string, value: unknown): unknown {
    if (typeof value !== 'string' && typeof value !== 'number') return value;
    const label = LAST_LABEL.exec(message.slice(-64))?.[0];
    if (!label) return value;
    const { names } = this.policy;
    const masked = maskText(`${label} ${String(value).slice(0, 128)}`, { names, shapes: false });
    return masked.startsWith(`${label} ${MASK}`) ? MASK : value;
  }

  requestPath(path: string, pattern: string | undefined, params: () => unknown): string {
    return this.routes.maskPath(path, pattern, params);
  }

  isPlainText(text: string): boolean {
    return !NOT_PLAIN.test(text);
  }

  isPlainId(name: NameRule, text: string): boolean {
    // Only its shape could make a single word a secret.
    return name.skipsShapes && ONE_WORD.test(text);
  }

  isPlainNumber(value: number): boolean {
    return !isCardNumber(value);
  }
}

const NO_MASKER: Masker = {
  warnings: [],
  seesEveryValue: false,
  walk: (converter) => new UnmaskedWalk(converter),
  nameRule: (key, written) => ({ ...harmlessName(written), skipsShapes: OUR_IDS.test(key) }),
  siblingSecrets: () => undefined,
  text: (text) => text,
  argument: (_message, value) => value,
  requestPath: (path) => path,
  // With the same filters, a long line is cut in the same place whether or not masking is on.
  isPlainText: PolicyMasker.prototype.isPlainText,
  isPlainId: PolicyMasker.prototype.isPlainId,
  isPlainNumber: PolicyMasker.prototype.isPlainNumber,
};

/** The masker for a `redact` option. For `false`, it changes nothing. */
export function createMasker(redact: Redact): Masker {
  return redact === false ? NO_MASKER : new PolicyMasker(toPolicy(redact));
}
