import type { FastifyBaseLogger } from 'fastify';
import { currentScope } from '../../context/store';
import type { Access } from '../../http/access';
import { LEVELS, requireThreshold, severityOf } from '../../levels';
import type { Boundary } from '../../logger/caller';
import type { Child } from '../../logger/child';
import { childWith } from '../../logger/child-options';
import { isWanted } from '../../logger/routing';
import { FATAL, write, type Special } from '../../logger/write';

const ERROR = severityOf('error');
const WARN = severityOf('warn');
const INFO = severityOf('info');
const DEBUG = severityOf('debug');
const SILLY = severityOf('silly');
const PINO_NAMES: Record<string, string> = { http: 'info', verbose: 'info', silly: 'trace' };

/** Whether a call is one of Fastify's own that only repeat the summary. */
function repeatsSummary([first, message]: unknown[], access: Access | undefined): boolean {
  if (typeof first !== 'object' || first === null) return false;
  if (message === 'incoming request') return 'req' in first;
  if (!('res' in first)) return false;
  if (message === 'request completed' || message === 'stream closed prematurely') return true;
  const { err } = first as { err?: Error };
  return err !== undefined && message === err?.message && access?.hasError(err) === true;
}

/** pino's interface, as Fastify hands it out. With `access`, it writes in that request's context. */
export class FastifyLog implements FastifyBaseLogger {
  constructor(
    private writer: Child,
    private readonly access?: Access,
  ) {}

  get level(): string {
    const level = LEVELS[this.writer.standing.threshold] ?? 'silent';
    return PINO_NAMES[level] ?? level;
  }

  set level(level: string) {
    this.writer = this.writer.child({}, {}, { threshold: requireThreshold(level) });
  }

  fatal(...args: unknown[]): void {
    this.write(ERROR, args, this.fatal, FATAL);
  }

  error(...args: unknown[]): void {
    this.write(ERROR, args, this.error);
  }

  warn(...args: unknown[]): void {
    this.write(WARN, args, this.warn);
  }

  info(...args: unknown[]): void {
    this.write(INFO, args, this.info);
  }

  debug(...args: unknown[]): void {
    this.write(DEBUG, args, this.debug);
  }

  trace(...args: unknown[]): void {
    this.write(SILLY, args, this.trace);
  }

  silent(): void {}

  child(fields: object, options: object = {}): FastifyBaseLogger {
    return new FastifyLog(childWith(this.writer, fields, options), this.access);
  }

  bindings(): Record<string, unknown> {
    const own = this.access && { reqId: this.access.requestId };
    return { ...own, ...Object.fromEntries(this.writer.traits.fields) };
  }

  setBindings(fields: object): void {
    this.writer = this.writer.child(fields);
  }

  isLevelEnabled(level: string): boolean {
    return isWanted((this.access?.scope ?? currentScope()).links, this.writer, level);
  }

  flush(done?: () => void): void {
    void this.writer.core.flush().then(() => done?.());
  }

  private write(severity: number, args: unknown[], boundary: Boundary, special?: Special): void {
    const { access, writer } = this;
    if (repeatsSummary(args, access)) return;
    const call = (): boolean => write(writer, severity, args, boundary, special);
    if (access) access.enter(call);
    else call();
  }
}
