import type { FastifyBaseLogger } from 'fastify';
import { currentScope } from '../../context/store';
import type { Access } from '../../http/access';
import { LEVELS, OFF, requireThreshold, thresholdOf } from '../../levels';
import type { Boundary } from '../../logger/caller';
import type { Child } from '../../logger/child';
import { childWith } from '../../logger/child-options';
import { admits, childIn } from '../../logger/routing';
import { write } from '../../logger/write';

const FATAL = { own: { fatal: true } };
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
    this.write('fatal', args, this.fatal);
  }

  error(...args: unknown[]): void {
    this.write('error', args, this.error);
  }

  warn(...args: unknown[]): void {
    this.write('warn', args, this.warn);
  }

  info(...args: unknown[]): void {
    this.write('info', args, this.info);
  }

  debug(...args: unknown[]): void {
    this.write('debug', args, this.debug);
  }

  trace(...args: unknown[]): void {
    this.write('trace', args, this.trace);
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
    const { links } = this.access?.scope ?? currentScope();
    const severity = thresholdOf(level) ?? OFF;
    return severity !== OFF && admits(links, childIn(links, this.writer).standing, severity);
  }

  flush(done?: () => void): void {
    void this.writer.core.flush().then(() => done?.());
  }

  private write(level: string, args: unknown[], boundary: Boundary): void {
    const { access, writer } = this;
    if (repeatsSummary(args, access)) return;
    const special = level === 'fatal' ? FATAL : undefined;
    const call = (): boolean =>
      write(writer, thresholdOf(level) as number, args, boundary, special);
    if (access) access.enter(call);
    else call();
  }
}
