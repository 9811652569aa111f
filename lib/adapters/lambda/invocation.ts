import { currentScope } from '../../context/store';
import type { RequestSettings } from '../../http/options';
import { FLUSH_MS } from '../../logger/core';
import { childOf } from '../../logger/custom-logger';
import { rootChild } from '../../logger/log';
import { processWide } from '../../process-wide';
import { summary } from '../../work/summary';
import { onExit } from './exit';
import { isOnLambda, type LambdaContext } from './runtime';
import type { SentStream } from './sent-stream';
import { openUnit, type Ending, type InvocationUnit } from './unit';

/** How long before the timeout the summary is written. */
const LAST_MS = 500;
/** What a flush leaves of the remaining time, so that a stuck transport cannot cause a timeout. */
const SPARE_MS = 100;

const sandbox = processWide('lambda', () => ({ isCold: true }));

/** One invocation. It ends in a summary and a flush, also at a timeout or when the process dies. */
export class Invocation {
  readonly unit: InvocationUnit;
  /** Whether it has ended, and its transports have been flushed. */
  isFlushed = false;
  private flushed: Promise<void> | undefined = undefined;
  private readonly timer: NodeJS.Timeout | undefined;
  private readonly cancelOnExit: (() => void) | undefined;

  constructor(
    event: unknown,
    readonly context: LambdaContext,
    private readonly settings: RequestSettings,
    private readonly stream?: SentStream,
  ) {
    this.unit = openUnit(event, context, settings);
    const { remainingMs } = this;
    if (Number.isFinite(remainingMs)) {
      const delay = Math.max(remainingMs - LAST_MS, remainingMs / 2);
      // The client may be waiting for an empty event loop.
      this.timer = setTimeout(() => this.abandon(), delay).unref();
    }
    if (isOnLambda())
      this.cancelOnExit = onExit((thrown) => this.unit.end({ thrown, isCut: !thrown }, stream));
  }

  /** Calls the handler in the invocation's context. */
  run(callHandler: () => unknown): unknown {
    return this.unit.enter(() => {
      currentScope().bind({ aws_request_id: this.context.awsRequestId });
      summary.bind({ cold_start: sandbox.isCold });
      sandbox.isCold = false;
      return callHandler();
    });
  }

  /** Writes the summary, and resolves when the transports are flushed. Only the first call counts. */
  end(ending: Ending): Promise<void> {
    if (this.flushed) return this.flushed;
    clearTimeout(this.timer);
    this.cancelOnExit?.();
    this.unit.end(ending, this.stream);
    this.flushed = this.flush().then(() => {
      this.isFlushed = true;
    });
    return this.flushed;
  }

  private get remainingMs(): number {
    return this.context.getRemainingTimeInMillis?.() ?? Infinity;
  }

  /** Sums it up before Lambda stops it. The handler may still answer, and that is flushed too. */
  private abandon(): void {
    this.unit.end({ isCut: true }, this.stream);
    void this.flush();
  }

  private flush(): Promise<unknown> {
    const { logger } = this.settings.options;
    const cores = new Set([rootChild.core, (logger ? childOf(logger) : rootChild).core]);
    const timeoutMs = Math.min(Math.max(this.remainingMs - SPARE_MS, 1), FLUSH_MS);
    return Promise.all([...cores].map((core) => core.flush({ timeoutMs })));
  }
}
