import type { Logform, transport as WinstonTransport } from 'winston';
import type { FieldValues } from '../context/fields';
import { STYLES, type Style } from '../format/finish';
import { VENDORS, type Vendor } from '../format/vendor-schemas';
import { LEVELS, thresholdOf } from '../levels';
import {
  BOOLEAN,
  check,
  checkOptions,
  either,
  FUNCTION,
  integer,
  OBJECT,
  oneOf,
  STRING,
  STRINGS,
  type Rule,
} from '../checks';
import { toRules } from '../masking';
import type { ValueOptions } from '../conversion/rules';
import type { Fault } from '../faults';
import type { Sampling } from './sampler';
import type { LevelSpec, LogLine } from './types';

/** The options of `configure` and `createLogger`. `undefined` means the default. */
export interface LoggerOptions extends ValueOptions {
  /** Default: `LOG_LEVEL`, else `AWS_LAMBDA_LOG_LEVEL`, else `info`. */
  level?: LevelSpec;
  service?: string;
  version?: string;
  env?: string;
  /** Fields for every line. */
  fields?: FieldValues;
  pid?: boolean;
  hostname?: boolean;
  /** Adds `instance_id`, which is new for each process. */
  instanceId?: boolean;
  /** For `output` only. Default: `LOG_FORMAT`, else `pretty` on a terminal and `json` elsewhere. */
  style?: Style;
  /** `stdout`, `stderr`, a path, a stream or `false`. Default: `stdout`, without a Console transport. */
  output?: string | NodeJS.WritableStream | false;
  /** Gathers the output's lines until the end of the event-loop turn, an error, or exit. */
  batch?: boolean;
  transports?: WinstonTransport | readonly WinstonTransport[];
  /** A winston format. It sees the context's fields, and may add, change or drop. */
  format?: Logform.Format;
  /** A log store's field names, or a map from ours to dotted places; `*` is all other fields. */
  schema?: Vendor | Readonly<Record<string, string>>;
  /** Lets the context's fields beat a call's. */
  strictFields?: boolean;
  sampling?: Sampling;
  /** Adds the file, line and function of each call. `skip` passes over a wrapper's frames. */
  caller?: boolean | { skip?: number };
  /** Called with each line that the level admits. */
  onLine?: (line: LogLine) => unknown;
  /** Called with the logger's own problems. Default: a rate-limited line on stderr. */
  onFault?: (fault: Fault) => unknown;
}

function hasMethods(value: unknown, ...names: string[]): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return names.every((name) => typeof (value as Record<string, unknown>)[name] === 'function');
}

const TRANSPORT: Rule = [
  (value) => hasMethods(value, 'log', 'on'),
  'a winston transport, as in new winston.transports.File({ filename })',
];
const FORMAT: Rule = [
  (value) => hasMethods(value, 'transform'),
  'a winston format that has been called, as in winston.format.json()',
];
const LEVEL: Rule = [(value) => thresholdOf(value) !== undefined, oneOf(LEVELS)[1]];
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
  transports: either([Array.isArray, 'an array of transports'], TRANSPORT),
  format: FORMAT,
  schema: either(oneOf(VENDORS), [
    (value) =>
      OBJECT[0](value) &&
      Object.values(value as object).every((to) => typeof to === 'string' && DOTTED_PATH.test(to)),
    "a map such as { method: 'http.verb' }",
  ]),
  redact: either(BOOLEAN, STRINGS, FUNCTION, [
    OBJECT[0],
    '{ keys, paths, allow, shapes, replace }',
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

const REDACT_RULES = {
  keys: STRINGS,
  paths: STRINGS,
  allow: STRINGS,
  shapes: BOOLEAN,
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

export function checkTransport(transport: unknown): void {
  check('a transport', transport, TRANSPORT);
  const { level, format } = transport as WinstonTransport;
  if (level) check("a transport's level", level, LEVEL);
  if (format) check("a transport's format", format, FORMAT);
}

export function checkLoggerOptions(options: LoggerOptions): void {
  checkOptions('the logger', options, RULES);
  [options.transports ?? []].flat().forEach(checkTransport);
  if (options.redact) checkOptions('redact', toRules(options.redact), REDACT_RULES);
  if (options.limits) checkOptions('limits', options.limits, LIMIT_RULES);
  if (typeof options.caller === 'object')
    checkOptions('caller', options.caller, { skip: integer(0) });
}
