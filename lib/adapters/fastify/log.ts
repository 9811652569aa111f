import type { FastifyBaseLogger } from 'fastify';
import { currentScope } from '../../context/store';
import type { RequestUnit } from '../../http/request-unit';
import { STANDARD, type LineLevel } from '../../levels';
import type { Boundary } from '../../logger/caller';
import type { Child } from '../../logger/child';
import { childWith } from '../../logger/child-options';
import { rootChild } from '../../logger/log';
import { isWanted } from '../../logger/routing';
import type { ChildMethodOptions } from '../../logger/types';
import { FATAL, write, type LineOptions } from '../../logger/write';
import { wrapFunction } from '../../patch';
import { isPino, PinoRules } from './pino';

const PINO_NAMES: Record<string, string> = { http: 'info', verbose: 'info', silly: 'trace' };

const isOurs = (level: unknown): boolean =>
  rootChild.core.levelSet.thresholdOf(level) !== undefined;

type Fields = Record<string, unknown>;

/** The application's logger. One from its `childLoggerFactory` need have no more than the base. */
type Replaced = FastifyBaseLogger & {
  bindings?(): Fields;
  setBindings?(fields: object): void;
  isLevelEnabled?(level: string): boolean;
};

/** Whether a call is one of Fastify's own that only repeat the summary. */
function repeatsSummary([first, message]: unknown[], request: RequestUnit | undefined): boolean {
  if (typeof first !== 'object' || first === null) return false;
  if (message === 'incoming request') return 'req' in first;
  if (!('res' in first)) return false;
  if (message === 'request completed' || message === 'stream closed prematurely') return true;
  const { err } = first as { err?: Error };
  return err !== undefined && message === err?.message && request?.accountsFor(err) === true;
}

/** Those of pino's options for a child that mean something to ours. `logger` is that child in pino. */
export function childOptionsOf(given: ChildMethodOptions, logger: object): ChildMethodOptions {
  const { level, msgPrefix, callerSkip, redact, serializers } = given;
  // One of pino's `customLevels` means nothing here.
  const known = !isOurs(level) ? undefined : level;
  // Under pino, `PinoRules` applies the serializers.
  return {
    level: known,
    msgPrefix,
    callerSkip,
    redact: redact || undefined,
    serializers: isPino(logger) ? undefined : serializers,
  };
}

/** Gives a `FastifyLog` every other member of the logger that it replaces, such as a custom level. */
const withOtherMembers = (replaced: object): ProxyHandler<FastifyLog> => ({
  has: (log, name) => name in log || name in replaced,
  get(log, name): unknown {
    if (name in log) return Reflect.get(log, name);
    const member: unknown = Reflect.get(replaced, name);
    if (typeof member !== 'function') return member;
    return wrapFunction(member, (method, _self, args) => method.apply(replaced, args));
  },
});

const STATE = Symbol('state');

interface State {
  writer: Child;
  /** Missing where Fastify has its logger that does nothing. */
  readonly replaced: Replaced | undefined;
  readonly request: RequestUnit | undefined;
  rules?: PinoRules;
}

const NO_REQUEST: State = { writer: rootChild, replaced: undefined, request: undefined };

/** Fastify's logger that does nothing inherits all but `child`. A factory may have added to it. */
function doesNothing(logger: Replaced): boolean {
  const names = logger.level === undefined ? Object.keys(logger) : [];
  return names.length === 1 && names[0] === 'child';
}

/** A method may be called without its object, which Fastify's logger that does nothing allows. */
function send(
  log: FastifyLog | undefined,
  level: LineLevel,
  args: unknown[],
  boundary: Boundary,
  lineOptions?: LineOptions,
): void {
  const state = log?.[STATE] ?? NO_REQUEST;
  const { request, writer } = state;
  if (repeatsSummary(args, request)) return;
  if (args.length > 0) args[0] = asPinoWould(state, args[0]);
  if (request) request.enter(() => write(writer, level, args, boundary, lineOptions));
  else write(writer, level, args, boundary, lineOptions);
}

function asPinoWould(state: State, fields: unknown): unknown {
  const { replaced } = state;
  if (!replaced || typeof fields !== 'object' || !isPino(replaced)) return fields;
  return (state.rules ??= new PinoRules(replaced)).apply(fields);
}

/** pino's interface, as Fastify hands it out. It writes through `log`, in its request's context. */
export class FastifyLog implements FastifyBaseLogger {
  readonly [STATE]: State;

  private constructor(state: State) {
    this[STATE] = state;
  }

  /** The logger to put in place of `given`. The field that has `fastifyId` is left off its lines. */
  static replace(
    given: Replaced,
    writer: Child,
    fastifyId?: unknown,
    request?: RequestUnit,
  ): FastifyLog {
    if (doesNothing(given)) return new FastifyLog({ writer, replaced: undefined, request });
    const replaced = given instanceof FastifyLog ? given[STATE].replaced : given;
    const bound = Object.entries(
      given instanceof FastifyLog ? given.ownBindings() : (given.bindings?.() ?? {}),
    );
    const fields = bound.filter(([, value]) => value !== fastifyId);
    const withFields = fields.length > 0 ? writer.child(Object.fromEntries(fields)) : writer;
    return FastifyLog.of({ writer: withFields, replaced, request });
  }

  private static of(state: State): FastifyLog {
    const log = new FastifyLog(state);
    return state.replaced ? new Proxy(log, withOtherMembers(state.replaced)) : log;
  }

  get level(): string {
    const { settings, threshold } = this[STATE].writer.effective;
    const level = settings.levelSet.at(threshold)?.standard ?? 'silent';
    return PINO_NAMES[level] ?? level;
  }

  set level(level: string) {
    const state = this[STATE];
    // One of pino's `customLevels` means nothing to us, and one of our names nothing to pino.
    if (isOurs(level)) state.writer = state.writer.child({}, {}, { level });
    else if (state.replaced) state.replaced.level = level;
  }

  fatal(...args: unknown[]): void {
    send(this, STANDARD.error, args, FastifyLog.prototype.fatal, FATAL);
  }

  error(...args: unknown[]): void {
    send(this, STANDARD.error, args, FastifyLog.prototype.error);
  }

  warn(...args: unknown[]): void {
    send(this, STANDARD.warn, args, FastifyLog.prototype.warn);
  }

  info(...args: unknown[]): void {
    send(this, STANDARD.info, args, FastifyLog.prototype.info);
  }

  debug(...args: unknown[]): void {
    send(this, STANDARD.debug, args, FastifyLog.prototype.debug);
  }

  trace(...args: unknown[]): void {
    send(this, STANDARD.silly, args, FastifyLog.prototype.trace);
  }

  silent(): void {}

  child(fields: object, options?: ChildMethodOptions): FastifyBaseLogger {
    const state = this[STATE];
    const replaced = state.replaced && childOfReplaced(state.replaced, fields, options);
    const child = { writer: state.writer, replaced, request: state.request };
    child.writer = childWith(
      state.writer,
      asPinoWould(child, fields),
      childOptionsOf(options ?? {}, replaced ?? {}),
    );
    return FastifyLog.of(child);
  }

  bindings(): Fields {
    const { request } = this[STATE];
    return { ...(request && { reqId: request.requestId }), ...this.ownBindings() };
  }

  setBindings(fields: object): void {
    const state = this[STATE];
    state.writer = state.writer.child(asPinoWould(state, fields));
    state.replaced?.setBindings?.(fields);
  }

  isLevelEnabled(level: string): boolean {
    const { request, writer, replaced } = this[STATE];
    if (!isOurs(level)) return replaced?.isLevelEnabled?.(level) ?? false;
    return isWanted((request?.scope ?? currentScope()).links, writer, level);
  }

  flush(done?: () => void): void {
    void this[STATE].writer.core.flush().then(() => done?.());
  }

  private ownBindings(): Fields {
    return Object.fromEntries(this[STATE].writer.options.fields);
  }
}

/** A child of the application's logger, or that logger where it refuses a call that ours takes. */
function childOfReplaced(
  replaced: Replaced,
  fields: object,
  options: ChildMethodOptions | undefined,
): Replaced {
  try {
    return replaced.child(fields, options as object);
  } catch {
    return replaced;
  }
}
