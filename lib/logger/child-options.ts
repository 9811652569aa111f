import { checkOptions, either, integer, OBJECT, STRING, STRINGS, type Rule } from '../checks';
import type { Child } from './child';
import type { ChildMethodOptions } from './types';

// `child` takes pino's options, which is how Fastify and its plug-ins call it.

const IGNORED: Rule = [() => true, 'anything'];

const RULES: Record<string, Rule> = {
  callerSkip: integer(0),
  level: STRING,
  serializers: [(value) => typeof value === 'object', 'an object of functions'],
  redact: either(STRINGS, [
    (value) => OBJECT[0](value) && STRINGS[0]((value as { paths?: unknown }).paths),
    '{ paths }',
  ]),
  msgPrefix: STRING,
  customLevels: IGNORED,
  formatters: IGNORED,
  // Fastify passes these on by accident.
  logger: IGNORED,
  genReqId: IGNORED,
};

/** Throws on a bad option. */
export function childWith(parent: Child, fields: unknown, options: ChildMethodOptions): Child {
  checkOptions('child', options, RULES);
  const { callerSkip, level, msgPrefix: prefix, redact, serializers } = options;
  const paths = redact && ('paths' in redact ? redact.paths : redact);
  if (level) parent.core.levelSet.requireThreshold(level);
  return parent.child(
    fields,
    { callerSkip, prefix, serializers, redact: paths },
    { level: level || undefined },
  );
}
