import type { FastifyBaseLogger } from 'fastify';
import type { Access } from '../../http/access';
import type { Boundary } from '../../logger/caller';
import type { Child } from '../../logger/child';
import { write } from '../../logger/write';
import { LEVELS, thresholdOf } from '../../levels';

const FATAL = { own: { fatal: true } };

/** pino's interface, as Fastify hands it to handlers, writing in one request's context. */
export class FastifyLog implements FastifyBaseLogger {
  constructor(
    private readonly writer: Child,
    private readonly access: Access,
    /** Fastify's own lines about this reply repeat the summary, and are left out. */
    private readonly reply?: object,
  ) {}

  get level(): string {
    const level = LEVELS[this.writer.standing.threshold] ?? 'silent';
    return { http: 'info', verbose: 'info', silly: 'trace' }[level as string] ?? level;
  }

  /** Levels belong to the logger, and to `logLevel` for one request. */
  set level(_level: string) {}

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

  child(fields: object): FastifyBaseLogger {
    return new FastifyLog(this.writer.child(fields), this.access);
  }

  private write(level: string, args: unknown[], boundary: Boundary): void {
    if (this.reply && (args[0] as { res?: unknown } | undefined)?.res === this.reply) return;
    const special = level === 'fatal' ? FATAL : undefined;
    this.access.enter(() =>
      write(this.writer, thresholdOf(level) as number, args, boundary, special),
    );
  }
}
