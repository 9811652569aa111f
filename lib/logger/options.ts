import { types } from 'node:util';
import type { Logform, transport as WinstonTransport } from 'winston';
import type { FieldValues } from '../context/fields';
import { STYLES, type Style } from '../format/finish';
import { VENDORS, type Vendor } from '../format/vendor-schemas';
import { LEVELS, type LevelSet } from '../levels';
import {
  BOOLEAN,
  check,
  checkOptions,
  checkPlace,
  either,
  FUNCTION,
  integer,
  OBJECT,
  oneOf,
  STRING,
  STRINGS,
  type Rule,
} from '../checks';
import { isRecord } from '../values/data';
import { toRules, type RedactRules } from '../masking';
import type { ValueOptions } from '../conversion/rules';
import type { Transport } from '../transport/contract';
import type { Fault } from '../faults';
import type { Sampling } from './sampler';
import type { LevelSpec, LogLine } from './types';

interface CallerOptions {
  /** How many frames of your own wrapper to pass over. */
  skip?: number | undefined;
}

/** The options of `configure` and `createLogger`. `undefined` means the default. */
export interface LoggerOptions extends ValueOptions {
  /** Default: `LOG_LEVEL`, else `AWS_LAMBDA_LOG_LEVEL`, else `info`. */
  level?: LevelSpec | undefined;
  /** Your own levels, as in winston: a number for each name, with the lowest for the most severe. */
  levels?: Readonly<Record<string, number>> | undefined;
  /** The same as assigning `silent` on the logger. */
  silent?: boolean | undefined;
  /** The same as assigning `defaultMeta` on the logger. */
  defaultMeta?: FieldValues | null | undefined;
  /** Transports that get uncaught exceptions, and no other line. */
  exceptionHandlers?: WinstonTransport | readonly WinstonTransport[] | undefined;
  /** Transports that get unhandled rejections, and no other line. */
  rejectionHandlers?: WinstonTransport | readonly WinstonTransport[] | undefined;
  /** Whether a crash that this logger handles ends the process. Default: unless you listen for it too. */
  exitOnError?: boolean | ((error: Error) => unknown) | CallableFunction | undefined;
  /** The service's name, as the field `service` on every line. */
  service?: string | undefined;
  /** The service's version, as the field `version` on every line. */
  version?: string | undefined;
  /** Where it runs, such as `production`, as the field `env` on every line. */
  env?: string | undefined;
  /** Fields for every line. */
  fields?: FieldValues | undefined;
  /** Adds `pid`, the process's ID, to every line. */
  pid?: boolean | undefined;
  /** Adds `hostname`, the machine's name, to every line. */
  hostname?: boolean | undefined;
  /** Adds `instance_id`, which is new for each process. */
  instanceId?: boolean | undefined;
  /** For `output` only. Default: `LOG_FORMAT`, else `pretty` on a terminal and `json` elsewhere. */
  style?: Style | undefined;
  /** `stdout`, `stderr`, a path, a stream or `false`. Default: `stdout`, without a Console transport. */
  output?: string | NodeJS.WritableStream | false | undefined;
  /** Gathers the output's lines until the end of the event-loop turn, an error, or exit. */
  batch?: boolean | undefined;
  /** winston transports, which get the lines beside `output`. */
  transports?: WinstonTransport | readonly WinstonTransport[] | undefined;
  /** A winston format. It sees the context's fields, and may add, change or drop. */
  format?: Logform.Format | undefined;
  /** A log store's field names, or a map from ours to dotted places; `*` is all other fields. */
  schema?: Vendor | Readonly<Record<string, string>> | undefined;
  /** Lets the context's fields beat a call's. */
  strictFields?: boolean | undefined;
  /** Thins out repeats of one message. Errors and warnings are always written. */
  sampling?: Sampling | undefined;
  /** Adds the file, line and function of each call. `skip` passes over a wrapper's frames. */
  caller?: boolean | CallerOptions | undefined;
  /** Called with each line that the level admits. */
  onLine?: ((line: LogLine) => unknown) | undefined;
  /** Called with the logger's own problems. Default: a rate-limited line on stderr. */
  onFault?: ((fault: Fault) => unknown) | undefined;
}

function hasMethods(value: unknown, ...names: string[]): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return names.every((name) => typeof (value as Record<string, unknown>)[name] === 'function');
}

export const TRANSPORT: Rule = [
  (value) => hasMethods(value, 'log', 'on'),
  'a winston transport, as in new winston.transports.File({ filename })',
];
const FORMAT: Rule = [
  (value) => hasMethods(value, 'transform'),
  'a winston format that has been called, as in winston.format.json()',
];
const TRANSPORTS = either([Array.isArray, 'an array of transports'], TRANSPORT);
const LEVEL_NUMBERS: Rule = [
  (value) =>
    isRecord(value) && Object.keys(value).length > 0 && Object.values(value).every(Number.isFinite),
  'a number for each name, as in { error: 0, warn: 1, info: 2 } or winston.config.syslog.levels',
];
export const DEFAULT_META: Rule = either(
  [isRecord, 'an object of fields'],
  [(value) => value == null, 'null'],
);
const DOTTED_PATH = /^[^.]+(\.[^.]+)*$/;

const RULES: Record<keyof LoggerOptions, Rule> = {
  level: [STRING[0], `one of: ${LEVELS.join(', ')}, off`],
  service: STRING,
  version: STRING,
  env: STRING,
  fields: OBJECT,
  pid: BOOLEAN,
  hostname: BOOLEAN,
  instanceId: BOOLEAN,
  style: oneOf(STYLES),
  output: [
    (value) =>
      value === false || (STRING[0](value) && value !== '') || hasMethods(value, 'write', 'on'),
    '"stdout", "stderr", a file\'s path, a Writable, or false',
  ],
  batch: BOOLEAN,
  transports: TRANSPORTS,
  exceptionHandlers: TRANSPORTS,
  rejectionHandlers: TRANSPORTS,
  exitOnError: either(BOOLEAN, FUNCTION),
  levels: LEVEL_NUMBERS,
  silent: BOOLEAN,
  defaultMeta: DEFAULT_META,
  format: FORMAT,
  schema: either(oneOf(VENDORS), [
    (value) =>
      OBJECT[0](value) &&
      Object.values(value as object).every((to) => typeof to === 'string' && DOTTED_PATH.test(to)),
    "a map such as { method: 'http.verb' }",
  ]),
  redact: either(BOOLEAN, STRINGS, FUNCTION, [
    OBJECT[0],
    '{ keys, paths, patterns, allow, shapes, explain, replace }',
  ]),
  serializers: [
    (value) =>
      Array.isArray(value) &&
      value.every((pair) => Array.isArray(pair) && pair.length === 2 && pair.every(FUNCTION[0])),
    'an array of [Class, convert] pairs',
  ],
  limits: OBJECT,
  strictFields: BOOLEAN,
  sampling: OBJECT,
  caller: either(BOOLEAN, [OBJECT[0], '{ skip }']),
  onLine: FUNCTION,
  onFault: FUNCTION,
};

const REDACT_RULES: Record<keyof RedactRules, Rule> = {
  keys: STRINGS,
  paths: STRINGS,
  patterns: [
    (value) => Array.isArray(value) && value.every(types.isRegExp),
    'an array of regular expressions',
  ],
  allow: STRINGS,
  shapes: BOOLEAN,
  explain: BOOLEAN,
  replace: FUNCTION,
};

const LIMIT_RULES = {
  depth: integer(1, 500),
  entries: integer(1),
  stringBytes: integer(1),
  // Room for the timestamp, the level and the longest valid IDs.
  lineBytes: integer(1024),
  queueBytes: integer(1024),
};

export function checkTransport(transport: unknown, levels: LevelSet): void {
  check('a transport', transport, TRANSPORT);
  const { level, format } = transport as WinstonTransport;
  const names = levels.all.map(({ name }) => name);
  if (level)
    check("a transport's level", level, [
      (value) => levels.thresholdOf(value) !== undefined,
      oneOf(names)[1],
    ]);
  if (format) check("a transport's format", format, FORMAT);
}

/** The transports of an option, which may be one or a list. */
export function transportsIn(option: LoggerOptions['transports']): Transport[] {
  return [option ?? []].flat() as Transport[];
}

/** The options that only a logger has, and that may be given to an adapter by mistake. */
export const OF_THE_LOGGER = Object.keys(RULES).filter(
  (name) => !['level', 'levels', 'fields', 'defaultMeta'].includes(name),
);

/** winston 3 takes these and does nothing with them. Most are left over from winston 2. */
const IGNORED_BY_WINSTON = [
  'handleExceptions',
  'handleRejections',
  'humanReadableUnhandledException',
  'colorize',
  'json',
  'prettyPrint',
  'timestamp',
  'label',
  'name',
  'filename',
  'maxsize',
  'maxFiles',
];
/** winston takes any value for these, and one such as `null`, `false` or `''` means none. */
const MAY_BE_EMPTY = [
  'level',
  'levels',
  'format',
  'transports',
  'exceptionHandlers',
  'rejectionHandlers',
  'defaultMeta',
];

/** The options, with what winston allows beyond our types made plain. */
export function asWinstonTakes(given: LoggerOptions): LoggerOptions {
  if (!OBJECT[0](given)) return given;
  const options: Record<string, unknown> = { ...given };
  for (const name of IGNORED_BY_WINSTON) delete options[name];
  for (const name of MAY_BE_EMPTY) if (name in options) options[name] ||= undefined;
  // As in `silent: process.env.CI && isTest`.
  if ('silent' in options) options.silent = Boolean(options.silent);
  // winston only asks whether it is truthy, so the text 'false' means true.
  if (options.exitOnError !== undefined && typeof options.exitOnError !== 'function')
    options.exitOnError = Boolean(options.exitOnError);
  return options;
}

/** Throws on a value that is right for another option, as in `format: 'json'`. */
function checkMixUps({ format, style, schema }: Record<string, unknown>): void {
  for (const [name, value] of Object.entries({ format, style, schema })) {
    const word = typeof value === 'string' ? value.toLowerCase() : undefined;
    const meant = (['style', 'schema'] as const).find((each) => word && RULES[each][0](word));
    if (meant && meant !== name)
      check(`option "${name}" of the logger`, value, [() => false, `${meant}: '${word}'`]);
  }
  check('option "style" of the logger', style, [
    (value) => !FORMAT[0](value),
    'the option "format" for a winston format',
  ]);
}

/** Those options of an adapter that are most often given to the logger. */
const OF_REQUESTS = ['skip', 'idHeader', 'generateId', 'trustIds', 'trustProxy', 'debugOnError'];

export function checkLoggerOptions(options: LoggerOptions): void {
  checkPlace('the logger', options, OF_REQUESTS, 'requestContext()');
  checkMixUps({ ...options });
  checkOptions('the logger', options, RULES);
  if (options.redact) checkOptions('redact', toRules(options.redact), REDACT_RULES);
  if (options.limits) checkOptions('limits', options.limits, LIMIT_RULES);
  if (typeof options.caller === 'object')
    checkOptions('caller', options.caller, { skip: integer(0) });
}
