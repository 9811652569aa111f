import type { LoggerService } from '@nestjs/common';
import type { Boundary } from '../../logger/caller';
import { childOf } from '../../logger/custom-logger';
import { rootChild } from '../../logger/log';
import type { Child } from '../../logger/child';
import { write } from '../../logger/write';
import type { Logger } from '../../logger/types';
import { STANDARD, type Level } from '../../levels';

const isStack = (value: unknown): boolean =>
  typeof value === 'string' && /\n\s+at .+:\d+:\d+/.test(value);

/**
 * A Nest `LoggerService`. Nest's own messages, and those of every `new Logger('Name')`, become
 * lines with the context, under that name.
 *
 * @example
 * await NestFactory.create(AppModule, { logger: new NestLogger() });
 */
export class NestLogger implements LoggerService {
  readonly #child: Child;

  /** Writes to `log`, unless it is given another logger. */
  constructor(logger?: Logger) {
    this.#child = logger ? childOf(logger) : rootChild;
  }

  fatal(...args: unknown[]): void {
    this.#write('error', args, this.fatal, true);
  }

  error(...args: unknown[]): void {
    this.#write('error', args, this.error);
  }

  warn(...args: unknown[]): void {
    this.#write('warn', args, this.warn);
  }

  log(...args: unknown[]): void {
    this.#write('info', args, this.log);
  }

  debug(...args: unknown[]): void {
    this.#write('debug', args, this.debug);
  }

  /** Nest's `verbose` is below its `debug`, the reverse of winston's. */
  verbose(...args: unknown[]): void {
    this.#write('silly', args, this.verbose);
  }

  /** Nest's convention is `(message, ...rest, stack?, name?)`. */
  #write(level: Level, args: unknown[], boundary: Boundary, fatal?: true): void {
    const hasName = args.length > 1 && typeof args.at(-1) === 'string' && !isStack(args.at(-1));
    const child = hasName ? this.#child.named(args.pop() as string) : this.#child;
    const stack = args.length > 1 && isStack(args.at(-1)) ? args.pop() : undefined;
    write(child, STANDARD[level], args, boundary, { lineFields: { fatal, stack } });
  }
}
