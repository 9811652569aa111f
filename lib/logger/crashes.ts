import { cutOffOpenUnits } from '../context/open-units';
import { originOfCrash } from '../context/origins';
import { currentScope, runInScope } from '../context/store';
import { callHook } from '../faults';
import { pretty } from '../format/pretty/line';
import { viewOf } from '../format/pretty/view';
import { STANDARD } from '../levels';
import { processWide } from '../process-wide';
import { now } from '../timers';
import type { Transport } from '../transport/contract';
import type { DataRecord } from '../values/data';
import { messageOf } from '../values/reading';
import type { Child } from './child';
import { FLUSH_MS, liveCores, type Core } from './core';
import type { CrashKind } from './destinations';
import { printToStderr } from './faults';
import type { LoggerOptions } from './options';
import type { FlushOptions } from './types';
import { preview, write, type LineOptions } from './write';

// The one mechanism for crashes. `captureCrashes` and winston's own options both come here.

const KINDS = {
  exception: {
    event: 'uncaughtException',
    message: 'uncaught exception',
    flag: 'handleExceptions',
  },
  rejection: {
    event: 'unhandledRejection',
    message: 'unhandled rejection',
    flag: 'handleRejections',
  },
} as const;

type Listener = (error: unknown) => void;

const shared = processWide('crashes', () => ({
  byCore: new WeakMap<Core, CrashHandling>(),
  /** For each kind, the loggers that handle it, and our listener while there are any. */
  exception: { handlers: new Set<CrashHandling>(), listener: undefined as Listener | undefined },
  rejection: { handlers: new Set<CrashHandling>(), listener: undefined as Listener | undefined },
  isLeaving: false,
}));

function onCrash(kind: CrashKind, error: unknown): void {
  const handlers = [...shared[kind].handlers];
  const isHeardElsewhere = process.listenerCount(KINDS[kind].event) > 1;
  // A synchronous throw has left its context by now, and only the error remembers it.
  const active = currentScope();
  const scope = active.isBackground ? (originOfCrash(error, active) ?? active) : active;
  runInScope(scope, () => handlers.forEach((each) => each.write(kind, error)));
  const exits = handlers.filter((each) => each.wantsExit(error, isHeardElsewhere));
  if (shared.isLeaving) return;
  shared.isLeaving = exits.length > 0;
  const options = handlers.find(({ capture }) => capture)?.capture;
  if (shared.isLeaving) void leave(options?.timeoutMs);
  else void flushAll(options?.timeoutMs);
}

function flushAll(timeoutMs: number | undefined): Promise<unknown> {
  return Promise.allSettled(liveCores().map((core) => core.flush({ timeoutMs })));
}

/** Work goes on during the first flush, and what ends by itself gets its true summary. */
async function leave(timeoutMs = FLUSH_MS): Promise<void> {
  process.exitCode = 1;
  const end = now() + timeoutMs;
  await flushAll(timeoutMs);
  cutOffOpenUnits();
  await flushAll(Math.max(0, Math.ceil(end - now())));
  process.exit(1);
}

/** Listens for a kind of crash for as long as any logger handles it, as a listener changes how Node ends. */
function setHandling(kind: CrashKind, handling: CrashHandling, isOn: boolean): void {
  const state = shared[kind];
  const event = KINDS[kind].event as 'uncaughtException';
  if (isOn) state.handlers.add(handling);
  else state.handlers.delete(handling);
  if (state.handlers.size > 0 && !state.listener) {
    state.listener = (error): void => onCrash(kind, error);
    // The application's own listener may exit at once, so the line comes first.
    process.prependListener(event, state.listener);
  } else if (state.handlers.size === 0 && state.listener) {
    process.off(event, state.listener);
    state.listener = undefined;
  }
}

/** Which crashes one logger handles, and how. */
export class CrashHandling {
  /** The options of `captureCrashes`, while that is in force. */
  capture: FlushOptions | undefined = undefined;
  /** Whether `log.winston.exceptions.handle()` is in force. */
  private readonly asked: Partial<Record<CrashKind, boolean>> = {};
  /** The transports whose flag no longer counts, as after `unhandle()`, until they are given again. */
  private readonly retired = {
    exception: new WeakSet<Transport>(),
    rejection: new WeakSet<Transport>(),
  };

  private constructor(private readonly root: Child) {}

  /** `child` is any logger of the core. The first call must pass the one with no parent. */
  static of(child: Child): CrashHandling {
    if (!shared.byCore.has(child.core)) shared.byCore.set(child.core, new CrashHandling(child));
    return shared.byCore.get(child.core) as CrashHandling;
  }

  setCapture(options: FlushOptions | undefined): void {
    this.capture = options;
    this.update();
  }

  ask(kind: CrashKind, isOn: boolean): void {
    const transports = this.root.core.destinations.queues.map(({ transport }) => transport);
    this.asked[kind] = isOn;
    this.retired[kind] = new WeakSet(isOn ? [] : transports);
    this.update();
  }

  /** As in winston, a logger that is closed handles no crash, unless `captureCrashes` is in force. */
  close(): void {
    this.ask('exception', false);
    this.ask('rejection', false);
  }

  /** A new list of handlers ends what the old list began. A transport just `given` starts afresh. */
  afterConfigure(changes: LoggerOptions, given: readonly Transport[]): void {
    const { destinations, marked } = this.root.core;
    for (const kind of ['exception', 'rejection'] as const) {
      if (`${kind}Handlers` in changes) {
        this.asked[kind] = false;
        for (const { transport } of destinations.queues)
          if (marked[kind].has(transport)) this.retired[kind].add(transport);
      }
      for (const transport of given) this.retired[kind].delete(transport);
    }
    this.update();
  }

  /** Starts or stops listening, after a change to the logger's transports. */
  private update(): void {
    for (const kind of ['exception', 'rejection'] as const)
      setHandling(kind, this, this.capture !== undefined || this.handlesAsWinston(kind));
  }

  /** With our listener in place Node prints nothing, so a crash that makes no line goes to stderr. */
  write(kind: CrashKind, error: unknown): void {
    const { root } = this;
    const crash = { kind, isForAll: this.capture !== undefined };
    const { event, message } = KINDS[kind];
    // winston's formats, transports and users' alerts know a crash by this field and this message.
    const isAsWinston = this.handlesAsWinston(kind) && !this.capture;
    const mark = isAsWinston ? { [kind]: true } : undefined;
    const options: LineOptions = { lineFields: { fatal: true, ...mark, error }, crash };
    const args = [isAsWinston ? `${event}: ${messageOf(error)}` : message];
    const isWritten = write(root, STANDARD.error, args, undefined, options);
    const { destinations } = root.core;
    const hasReader =
      destinations.output ??
      destinations.queues.some(
        ({ transport }) => !transport.silent && destinations.isFor(transport, crash),
      );
    if (isWritten && hasReader) return;
    const line = preview(root, STANDARD.error, args, options) as DataRecord;
    printToStderr(pretty(line, viewOf(undefined, true)));
  }

  wantsExit(error: unknown, isHeardElsewhere: boolean): boolean {
    const { options, faults } = this.root.core;
    const { exitOnError = this.capture !== undefined || !isHeardElsewhere } = options;
    if (typeof exitOnError !== 'function') return exitOnError;
    let hasThrown = false;
    const answer = callHook(
      () => (exitOnError as (error: unknown) => unknown)(error),
      (cause) => {
        hasThrown = true;
        faults.report('hook', 'option "exitOnError" threw', cause);
      },
    );
    return hasThrown || Boolean(answer);
  }

  private handlesAsWinston(kind: CrashKind): boolean {
    const { flag } = KINDS[kind];
    return (
      this.asked[kind] === true ||
      this.root.core.destinations.queues.some(
        ({ transport }) => transport[flag] && !this.retired[kind].has(transport),
      )
    );
  }
}
