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
  /**
   * Writes a line at `error`: something failed. It never throws.
   *
   * @example
   * log.error('payment failed', error, { order_id });
   */
  error: LogMethod;
  /** Writes a line at `warn`: something may need attention. It never throws. */
  warn: LogMethod;
  /**
   * Writes a line at `info`, with the fields of the current context. It never throws.
   *
   * @example
   * log.info('order placed', { order_id });
   */
  info: LogMethod;
  /** Writes a line at `http`, which is just below `info`. It never throws. */
  http: LogMethod;
  /** Writes a line at `verbose`, which is between `http` and `debug`. It never throws. */
  verbose: LogMethod;
  /** Writes a line at `debug`, which is left out by default. It never throws. */
  debug: LogMethod;
  /** Writes a line at `silly`, the most detailed level. It never throws. */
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
  /** The counts for the output and for each transport. */
  destinations: DestinationStats[];
}

export interface FlushOptions {
  /** How long to wait for transports. Default 5,000. */
  timeoutMs?: number | undefined;
}

/** The options of `child`: one of ours, and pino's. */
export interface ChildMethodOptions {
  /** How many frames of your own wrapper `caller` should pass over. */
  callerSkip?: number | undefined;
  /** The child's own level. */
  level?: string | undefined;
  /** Converters for fields, by their names. An error is never given to one. */
  serializers?: Readonly<Record<string, (value: never) => unknown>> | undefined;
  /** More names and paths to mask. */
  redact?:
    | readonly string[]
    | {
        /** The names and paths, as pino takes them. */
        paths: readonly string[];
      }
    | undefined;
  /** Goes before each message. */
  msgPrefix?: string | undefined;
}

/**
 * A boolean, typed so that Fastify takes it for pino's method `silent`, which it never calls. The
 * two signatures differ so that TypeScript lets you test it, and does not let you call it.
 */
export type Silent =
  (true & (<A>(...args: A[]) => void)) | (false & (<A, B>(...args: (A | B)[]) => void));

/** A whole log call as one object. Its other members are the line's fields. */
interface LogObject<Name> {
  /** The name of the line's level. */
  level: Name;
  /** The line's message. */
  message?: unknown;
  [name: string]: unknown;
}

interface LevelChecks {
  /** Whether a call at `error`, here and now, would go anywhere. */
  isErrorEnabled: () => boolean;
  /** Whether a call at `warn`, here and now, would go anywhere. */
  isWarnEnabled: () => boolean;
  /** Whether a call at `info`, here and now, would go anywhere. */
  isInfoEnabled: () => boolean;
  /** Whether a call at `http`, here and now, would go anywhere. */
  isHttpEnabled: () => boolean;
  /** Whether a call at `verbose`, here and now, would go anywhere. */
  isVerboseEnabled: () => boolean;
  /** Whether a call at `debug`, here and now, would go anywhere. */
  isDebugEnabled: () => boolean;
  /** Whether a call at `silly`, here and now, would go anywhere. */
  isSillyEnabled: () => boolean;
}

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

interface WinstonMembers extends Record<WinstonMember, unknown> {
  /** Adds a listener to `log.winston`, as for `error` or `finish`. */
  on: WinstonLogger['on'];
  /** Adds a listener to `log.winston` for one event. */
  once: WinstonLogger['once'];
  /** Removes a listener from `log.winston`. */
  off: WinstonLogger['off'];
  /** Flushes and closes the transports, and then emits `finish`. */
  end: WinstonLogger['end'];
  /** Writes a winston record as a line, or a text at `info`. */
  write: WinstonLogger['write'];
  /** Starts a timer. A second call with that ID logs the time that has passed. */
  profile: WinstonLogger['profile'];
  /** Starts a timer, whose `done` logs the time that has passed. */
  startTimer: WinstonLogger['startTimer'];
  /** Removes all transports. */
  clear: WinstonLogger['clear'];
  /** Starts afresh with these options, as in winston. The export `configure` keeps the rest. */
  configure: WinstonLogger['configure'];
  /** The logger's transports. */
  transports: WinstonLogger['transports'];
  /** The logger's levels, with a number for each name. */
  levels: WinstonLogger['levels'];
  /** The logger's winston format. */
  format: WinstonLogger['format'];
  /** Whether a crash that this logger handles ends the process. */
  exitOnError: WinstonLogger['exitOnError'];
  /** `exceptions.handle(transport)` logs uncaught exceptions to that transport. */
  exceptions: WinstonLogger['exceptions'];
  /** `rejections.handle(transport)` logs unhandled rejections to that transport. */
  rejections: WinstonLogger['rejections'];
}

/** What `log` and `createLogger` are. Children share their parent's options and destinations. */
export interface ScopeLogger extends Logger, LevelChecks, WinstonMembers {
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
  /** Writes a line at the level of that name. */
  log(level: LevelName, ...args: unknown[]): void;
  /** Writes a line from one object, as in winston. */
  log(info: LogObject<LevelName>): void;
  /** Writes an audit event, at any level but `off`. */
  audit<E extends keyof AuditEvents>(event: E, fields: AuditEvents[E] & FieldValues): void;
  /** A logger that adds `fields` to its lines. */
  child(fields: FieldValues, options?: ChildMethodOptions): ScopeLogger;
  /** A child with the field `logger`, whose level can be set by that name. */
  named(name: string): ScopeLogger;
  /** Whether a call at this level, here and now, would go anywhere. */
  isLevelEnabled(level: LevelName): boolean;
  /** Changes the level of this logger, its parents and its children, as in `warn,db=debug`. */
  setLevel(spec: LevelSpec): void;
  /** Sends later lines to a winston transport too. Returns this logger. */
  add(transport: WinstonTransport): ScopeLogger;
  /** Stops sending lines to a transport. It writes those that wait, and is then closed. */
  remove(transport: WinstonTransport): ScopeLogger;
  /** Waits until every destination has written. `pending` and `dropped` say what has not. */
  flush(options?: FlushOptions): Promise<Stats>;
  /** Flushes, then closes the transports. */
  close(options?: FlushOptions): Promise<Stats>;
  /** How many lines are pending, dropped or sampled out, over all and by destination. */
  stats(): Stats;
}

/** The names in a set of levels. winston's own sets also admit any string, which is left out. */
export type NamesOf<Levels> = keyof {
  [Name in keyof Levels as string extends Name ? never : Name]: never;
} &
  string;

/** A logger with levels of its own, as `createLogger({ levels })` gives it. */
export type LoggerWithLevels<Name extends string> = {
  /** A logger that adds `fields` to its lines. */
  child(fields: FieldValues, options?: ChildMethodOptions): LoggerWithLevels<Name>;
  /** A child with the field `logger`, whose level can be set by that name. */
  named(name: string): LoggerWithLevels<Name>;
  /** Writes a line at the level of that name. */
  log(level: Name, ...args: unknown[]): void;
  /** Writes a line from one object, as in winston. */
  log(info: LogObject<Name>): void;
  /** Whether a call at this level, here and now, would go anywhere. */
  isLevelEnabled(level: Name): boolean;
} & Record<Exclude<Name, keyof ScopeLogger>, LogMethod> &
  Record<`is${Capitalize<Name>}Enabled`, () => boolean> &
  ScopeLogger;

/** A line as an object. */
export interface LogLine {
  /** When the line was logged, in ISO 8601 and UTC. */
  timestamp: string;
  /** The line's level. */
  level: Level;
  /** The line's message. */
  message: string;
  /** The ID of the request or job that the line is in. */
  request_id?: string;
  /** The ID of the trace, which all the services of one request share. */
  trace_id?: string;
  /** The ID of the request, job or span within the trace. */
  span_id?: string;
  [name: string]: unknown;
}
