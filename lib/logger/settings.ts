import type { Writable } from 'node:stream';
import { hostname } from 'node:os';
import { NO_FIELDS, type Snapshot } from '../context/snapshot';
import { STYLES, type Style } from '../format/finish';
import { schemaFromMap, type Schema } from '../format/schema';
import { vendorSchema } from '../format/vendor-schemas';
import { LevelSet, STANDARD_SET } from '../levels';
import { mintRequestId } from '../propagation/ids';
import { describeValue } from '../checks';
import { toRules } from '../masking';
import { ValueRules } from '../conversion/rules';
import { processWide } from '../process-wide';
import { messageOf } from '../values/reading';
import { LevelTable } from './level-table';
import { TRANSPORT, type LoggerOptions } from './options';
import { Sampler } from './sampler';

/** A logger's options, with the defaults and the environment applied. */
export interface Settings {
  readonly levelSet: LevelSet;
  readonly levels: LevelTable;
  readonly fields: Snapshot;
  readonly rules: ValueRules;
  /** The rules for a child that masks more. */
  readonly rulesWith: (entries: readonly string[]) => ValueRules;
  /** `undefined` leaves it to whether the output is a terminal. */
  readonly style: Style | undefined;
  readonly schema: Schema | undefined;
  readonly sampler: Sampler | undefined;
  readonly isStrict: boolean;
  /** `undefined` when `caller` is off. */
  readonly callerSkip: number | undefined;
  /** Likely slips, and problems with the environment. They must not stop a deployment, so they do not throw. */
  readonly warnings: readonly string[];
}

/** `docker --env-file` keeps the quotes that a shell would remove. */
function variable(name: string): string {
  return (process.env[name] ?? '').trim().replace(/^(["'])(.*)\1$/, '$2');
}

function levelsFromEnvironment(set: LevelSet, warnings: string[]): LevelTable {
  // Lambda sets the second from a function's logging configuration.
  const name = variable('LOG_LEVEL') ? 'LOG_LEVEL' : 'AWS_LAMBDA_LOG_LEVEL';
  try {
    return new LevelTable(variable(name), set);
  } catch (error) {
    const problem = messageOf(error).replace('winston-scope: ', '');
    warnings.push(`${name} is ignored, and the level is info: ${problem}`);
    return new LevelTable('info', set);
  }
}

function styleFromEnvironment(warnings: string[]): Style | undefined {
  const typed = variable('LOG_FORMAT');
  const style = STYLES.find((name) => name === typed.toLowerCase());
  if (typed !== '' && !style) {
    warnings.push(
      `LOG_FORMAT ${describeValue(typed)} is ignored. Use one of: ${STYLES.join(', ')}.`,
    );
  }
  return style;
}

/** Words that name a file like any other, though that is seldom what was meant, and what to write. */
const UNLIKELY_FILES: readonly (readonly [word: RegExp, fix: string])[] = [
  [/^(console|terminal|tty|-|(process\.)?stdout)$/i, "output: 'stdout'"],
  [/^(process\.)?stderr$/i, "output: 'stderr'"],
  [/^(false|off|none|silent|null)$/i, 'output: false'],
  [/^(json|pretty|logfmt)$/i, 'that word as the option "style"'],
  [/^(file|true|undefined)$/i, "a path, as in output: 'app.log'"],
];

function outputWarnings({ output }: LoggerOptions): string[] {
  // A transport is a Writable too, but of records.
  if (TRANSPORT[0](output) && (output as Partial<Writable>).writableObjectMode !== false)
    return ['option "output" is a winston transport. Write transports: [transport].'];
  if (typeof output !== 'string' || output === 'stdout' || output === 'stderr') return [];
  return UNLIKELY_FILES.filter(([word]) => word.test(output)).map(
    ([, fix]) =>
      `option "output" is "${output}", so lines go to a file of that name. ` +
      `Write ${fix}, or './${output}' to keep the file.`,
  );
}

function fieldsOf(options: LoggerOptions, rules: ValueRules): Snapshot {
  const { service, version, env } = options;
  return NO_FIELDS.with({
    service,
    version,
    env,
    pid: options.pid ? process.pid : undefined,
    hostname: options.hostname ? hostname() : undefined,
    instance_id: options.instanceId ? processWide('instance', mintRequestId) : undefined,
  }).with(options.fields ?? {}, rules);
}

function rulesMasking(options: LoggerOptions): Settings['rulesWith'] {
  const made = new WeakMap<readonly string[], ValueRules>();
  return (entries) => {
    if (!made.has(entries)) {
      const own = toRules(options.redact || true);
      const more = toRules(entries);
      const keys = [own.keys ?? [], more.keys ?? []].flat();
      const paths = [own.paths ?? [], more.paths ?? []].flat();
      // What a child names is masked there, even if its parent allows it.
      const allow = own.allow?.filter((entry) => !entries.includes(entry));
      made.set(entries, new ValueRules({ ...options, redact: { ...own, keys, paths, allow } }));
    }
    return made.get(entries) as ValueRules;
  };
}

/** Throws on a bad option, and has no effects. */
export function resolveSettings(options: LoggerOptions): Settings {
  const { level, schema, sampling, caller } = options;
  const warnings = outputWarnings(options);
  const rules = new ValueRules(options);
  warnings.push(...rules.masker.warnings);
  const set = options.levels ? new LevelSet({ ...options.levels }) : STANDARD_SET;
  return {
    levelSet: set,
    levels: level?.trim() ? new LevelTable(level, set) : levelsFromEnvironment(set, warnings),
    fields: fieldsOf(options, rules),
    rules,
    rulesWith: rulesMasking(options),
    style: options.style ?? styleFromEnvironment(warnings),
    schema: typeof schema === 'string' ? vendorSchema(schema) : schema && schemaFromMap(schema),
    sampler: sampling && new Sampler(sampling),
    isStrict: options.strictFields ?? false,
    callerSkip: typeof caller === 'object' ? (caller.skip ?? 0) : caller ? 0 : undefined,
    warnings,
  };
}
