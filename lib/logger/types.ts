import type { Logger as WinstonLogger, transport as WinstonTransport } from 'winston';
import type { DeclaredFields, FieldValues } from '../context/fields';
import type { DestinationStats } from '../line';
import type { Level } from '../levels';
import type { AuditEvents } from './audit';

/** Any value, but an object's declared fields must have their declared types. */
type Argument<T> = T &
  (T extends Error
    ? unknown
    : T extends object
      ? Pick<DeclaredFields, Extract<keyof DeclaredFields, keyof T>>
      : unknown);

/**
 * A log call. It never throws.
 *
 * @example
 * log.info('order placed', { order_id });
 * log.error('payment failed', error, { order_id });
 * log.info('took %d ms', 12);
 */
export interface LogMethod<R = void> {
  (message: string, fields?: FieldValues): R;
  <A, B, C>(first: Argument<A>, second?: Argument<B>, third?: Argument<C>, ...rest: unknown[]): R;
}

/** The small interface to accept, implement or fake. */
export interface Logger {
  error: LogMethod;
  warn: LogMethod;
  info: LogMethod;
  http: LogMethod;
  verbose: LogMethod;
  debug: LogMethod;
  silly: LogMethod;
  /** A logger that adds `fields` to its lines. */
  child(fields: FieldValues): Logger;
}

/** A level, `off`, or a list such as `warn,db=debug,db.pool=off`. */
export type LevelSpec = Level | 'off' | (string & NonNullable<unknown>);

/** A level's name. Any text compiles, as in winston, and an editor still offers the standard ones. */
type LevelName = Level | (string & NonNullable<unknown>);

/** What has become of a logger's lines. */
export interface Stats {
  /** Lines not known to be written yet, over all destinations. */
  pending: number;
  /** Lines lost since the start, over all destinations. */
  dropped: number;
  /** Lines left out by `sampling`. */
  sampled: number;
  destinations: DestinationStats[];
}

export interface FlushOptions {
  /** How long to wait for transports. Default 5,000. */
  timeoutMs?: number;
}

/** The options of `child`: one of ours, and pino's. */
export interface ChildMethodOptions {
  /** How many frames of your own wrapper `caller` should pass over. */
  callerSkip?: number;
  /** The child's own level. */
  level?: string;
  /** Converters for fields, by their names. An error is never given to one. */
  serializers?: Readonly<Record<string, (value: never) => unknown>>;
  /** More names and paths to mask. */
  redact?: readonly string[] | { paths: readonly string[] };
  /** Goes before each message. */
  msgPrefix?: string;
}

/**
 * A boolean, typed so that Fastify takes it for pino's method `silent`, which it never calls. The
 * two signatures differ so that TypeScript lets you test it, and does not let you call it.
 */
export type Silent =
  (true & (<A>(...args: A[]) => void)) | (false & (<A, B>(...args: (A | B)[]) => void));

type LevelChecks = Record<`is${Capitalize<Level>}Enabled`, () => boolean>;

/** The members that a logger has from its `winston`. */
export const WINSTON_METHODS = [
  'on',
  'once',
  'off',
  'end',
  'write',
  'profile',
  'startTimer',
  'clear',
  'configure',
] as const;
export const WINSTON_PROPERTIES = [
  'transports',
  'levels',
  'format',
  'exitOnError',
  'exceptions',
  'rejections',
] as const;

export type WinstonMember = (typeof WINSTON_METHODS)[number] | (typeof WINSTON_PROPERTIES)[number];

/** What `log` and `createLogger` are. Children share their parent's options and destinations. */
export interface ScopeLogger extends Logger, LevelChecks, Pick<WinstonLogger, WinstonMember> {
  /** The level, or `off`. Assigned on a child, it holds for that child and its own children. */
  get level(): string;
  set level(level: LevelSpec | undefined);
  /** While it is true, nothing is written. */
  get silent(): Silent;
  set silent(silent: boolean);
  /** Fields for every line, read at each call. A child's fields win over them. */
  get defaultMeta(): Record<string, unknown> | undefined;
  set defaultMeta(fields: FieldValues | null | undefined);
  /** This logger as a real `winston.Logger`, for libraries that want one. */
  readonly winston: WinstonLogger;
  /** Writes at `silly`. */
  trace: LogMethod;
  /** Writes at `error` with `fatal: true`, then flushes. Exiting is up to you. */
  fatal: LogMethod<Promise<Stats>>;
  log(level: LevelName, ...args: unknown[]): void;
  log(info: { level: LevelName; message?: unknown; [name: string]: unknown }): void;
  /** Writes an audit event, at any level but `off`. */
  audit<E extends keyof AuditEvents>(event: E, fields: AuditEvents[E] & FieldValues): void;
  child(fields: FieldValues, options?: ChildMethodOptions): ScopeLogger;
  /** A child with the field `logger`, whose level can be set by that name. */
  named(name: string): ScopeLogger;
  /** Whether a call at this level, here and now, would go anywhere. */
  isLevelEnabled(level: LevelName): boolean;
  setLevel(spec: LevelSpec): void;
  add(transport: WinstonTransport): ScopeLogger;
  /** Stops sending lines to a transport. It writes those that wait, and is then closed. */
  remove(transport: WinstonTransport): ScopeLogger;
  /** Waits until every destination has written. `pending` and `dropped` say what has not. */
  flush(options?: FlushOptions): Promise<Stats>;
  /** Flushes, then closes the transports. */
  close(options?: FlushOptions): Promise<Stats>;
  stats(): Stats;
}

/** The names in a set of levels. winston's own sets also admit any string, which is left out. */
export type NamesOf<Levels> = keyof {
  [Name in keyof Levels as string extends Name ? never : Name]: never;
} &
  string;

/** A logger with levels of its own, as `createLogger({ levels })` gives it. */
export type LoggerWithLevels<Name extends string> = {
  child(fields: FieldValues, options?: ChildMethodOptions): LoggerWithLevels<Name>;
  named(name: string): LoggerWithLevels<Name>;
  log(level: Name, ...args: unknown[]): void;
  log(info: { level: Name; message?: unknown; [name: string]: unknown }): void;
  isLevelEnabled(level: Name): boolean;
} & Record<Exclude<Name, keyof ScopeLogger>, LogMethod> &
  Record<`is${Capitalize<Name>}Enabled`, () => boolean> &
  ScopeLogger;

/** A line as an object. */
export interface LogLine {
  timestamp: string;
  level: Level;
  message: string;
  request_id?: string;
  trace_id?: string;
  span_id?: string;
  [name: string]: unknown;
}
