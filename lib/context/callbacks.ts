import { check, FUNCTION, type Rule } from '../checks';
import { wrapFunction } from '../patch';
import { processWide } from '../process-wide';
import { isPlainObject } from '../values/kinds';
import { wrap } from './store';

type Callback = (...args: unknown[]) => unknown;

const TARGET: Rule = [(value) => Object(value) === value, 'an object or a prototype'];
const SOME: Rule = [
  (names) => (names as unknown[]).length > 0,
  "one or more, as in (queue, 'add')",
];

const patched = processWide('patched methods', () => new WeakSet<object>());

function keepingContext(callback: Callback, owner?: object): Callback {
  const apply = wrap((self: unknown, args: unknown[]) => callback.apply(self, args));
  return wrapFunction(callback, (_callback, self, args) => apply(owner ?? self, args));
}

/** A function in the caller's context, or for an observer a copy whose methods are. */
function carried(argument: unknown): unknown {
  if (typeof argument === 'function') return keepingContext(argument as Callback);
  if (typeof argument !== 'object' || argument === null || !isPlainObject(argument))
    return argument;
  const members = Object.getOwnPropertyDescriptors(argument);
  const methods = Object.values(members).filter(({ value }) => typeof value === 'function');
  if (methods.length === 0) return argument;
  for (const method of methods) method.value = keepingContext(method.value as Callback, argument);
  return Object.create(Object.getPrototypeOf(argument) as object | null, members);
}

/** Patches methods so that every function that is passed to them runs in the caller's context. */
export function wrapCallbacks(target: object, names: readonly PropertyKey[]): void {
  check('the first argument of context.wrapCallbacks', target, TARGET);
  check('the methods given to context.wrapCallbacks', names, SOME);
  const holder = target as Record<PropertyKey, Callback>;
  for (const name of names)
    check(`the method "${String(name)}" given to context.wrapCallbacks`, holder[name], FUNCTION);
  for (const name of names) {
    const original = holder[name] as Callback;
    if (patched.has(original)) continue;
    const value = wrapFunction(original, (method, self, args) =>
      method.apply(self, args.map(carried)),
    );
    patched.add(value);
    const enumerable = Object.prototype.propertyIsEnumerable.call(target, name);
    Object.defineProperty(target, name, { value, enumerable, writable: true, configurable: true });
  }
}
