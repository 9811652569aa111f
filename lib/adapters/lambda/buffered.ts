// Imported, so that a test's fake timers cannot hold up an answer.
import { setImmediate } from 'node:timers';
import { currentScope, wrap } from '../../context/store';
import { warnOnce } from '../../faults';
import { patch, wrapFunction, type Method } from '../../patch';
import { isObject, isPlainObject, isThenable } from '../../values/kinds';
import type { Invocation } from './invocation';
import {
  beforeAnswerOnEmptyLoop,
  isClientCallback,
  isClientVersion3,
  serializationError,
} from './runtime';
import type { Ending } from './unit';

/** Reads `(error, result)` as the client does: any error but `null` and `undefined` is a failure. */
function answerOf([error, result]: unknown[]): Ending {
  return error === undefined || error === null ? { result } : { thrown: { error } };
}

/** Tells a result from what an arrow function returns by accident, such as a timer. */
function isData(value: unknown): boolean {
  return isObject(value) ? Array.isArray(value) || isPlainObject(value) : value !== undefined;
}

/** The ending that an answer leads to. A result that the client cannot post is a failure. */
function endingOf(answer: Ending): Ending {
  const error = serializationError(answer.result);
  return error === undefined ? answer : { thrown: { error } };
}

/** By context, what undoes the patches of the last call that had it. */
const contextPatches = new WeakMap<object, (() => void)[]>();

/**
 * One call of a handler that answers all at once: by what it returns or throws, by its callback, or
 * by `context.succeed`, `fail` or `done`. The first answer counts. Each answer goes on the way that
 * it came, after the summary and the flush.
 */
export class BufferedCall {
  private answer: Ending | undefined = undefined;
  /** The first answer, as the summary tells it. */
  private ending: Ending | undefined = undefined;
  private readonly answered: Promise<Ending>;
  private resolveAnswered!: (answer: Ending) => void;
  /** Whether the client has the answer, and posts it when the event loop is empty. */
  private isWaitingForEmptyLoop = false;
  private cancelOnEmptyLoop: (() => void) | undefined = undefined;
  /** Whether the answer was a plain value that the handler returned. */
  private hasReturnedAnswer = false;
  /** Whether the answer went to the caller's callback or context. */
  private isPassedOn = false;
  private readonly callersScope = currentScope();
  /** The client starts the next invocation from its callbacks, which must not run in our context. */
  private readonly inCallersContext = wrap((fn: () => unknown) => fn());

  constructor(private readonly invocation: Invocation) {
    this.answered = new Promise((resolve) => (this.resolveAnswered = resolve));
  }

  /** `args` are the event, the context and any callback. `call` passes them to the handler. */
  run(call: Method, args: unknown[], declaresCallback: boolean): unknown {
    const given = args[2];
    const hasCallback = typeof given === 'function';
    if (hasCallback) args[2] = this.watchCallback(given as Method);
    else if (declaresCallback && given === undefined) args[2] = this.ownCallback();
    this.watchContext();
    if (isClientVersion3())
      this.cancelOnEmptyLoop = beforeAnswerOnEmptyLoop(() => this.endOnEmptyLoop());

    let value: unknown;
    try {
      value = this.invocation.run(() => this.watchPromise(call(...args)));
    } catch (error) {
      // The client gives what was thrown to its callback, for which `null` is no failure.
      if ((error ?? null) === null && isClientCallback(given)) return (args[2] as Method)(error);
      this.accept({ thrown: { error } });
      return this.promise();
    }
    if (isThenable(value)) return this.promise();

    // Version 3 ignores a plain value, and waits. Others, tracers' wrappers among them, await it.
    // Data from a handler with no callback is its answer on every client, as programs rely on.
    const mayAnswerLater = declaresCallback || !isData(value);
    const isClientWaiting =
      (isClientCallback(given) && mayAnswerLater) ||
      (isClientVersion3() && hasCallback && (declaresCallback || value === undefined));
    const isAnswer = !isClientWaiting && !(declaresCallback && typeof args[2] === 'function');
    this.hasReturnedAnswer = isAnswer && !this.answer;
    if (isAnswer) this.accept({ result: value });
    return isClientWaiting ? value : this.promise();
  }

  /** Notes an answer. The first ends the invocation, and a later error gets a line. */
  private accept(answer: Ending, ending = endingOf(answer)): void {
    if (!this.answer) {
      this.answer = answer;
      this.ending = ending;
      this.resolveAnswered(answer);
      if (!this.isWaitingForEmptyLoop) void this.end();
    } else if (answer.thrown && answer.thrown.error !== this.answer.thrown?.error) {
      this.invocation.unit.recordLateError(answer.thrown);
    }
  }

  private end(): Promise<void> {
    this.cancelOnEmptyLoop?.();
    return this.invocation.end(this.ending ?? { result: null });
  }

  private endOnEmptyLoop(): Promise<void> {
    this.answer ??= { result: null };
    return this.end();
  }

  /** The first answer as a promise, for a caller that awaits the handler. */
  private promise(): Promise<unknown> {
    const promise = this.result();
    // A caller that got the error through its own function may not be awaiting this.
    void this.answered.then(() => this.isPassedOn && promise.catch(() => undefined));
    return promise;
  }

  private async result(): Promise<unknown> {
    const { result, thrown } = await this.answered;
    // A client that is waiting has its answer already, and ignores this one.
    if (!this.isWaitingForEmptyLoop) await this.end();
    if (thrown) throw thrown.error;
    return this.invocation.unit.withId(result);
  }

  private watchPromise(value: unknown): unknown {
    if (isThenable(value)) {
      Promise.resolve(value).then(
        (result) => this.accept({ result }),
        (error: unknown) => this.accept({ thrown: { error } }),
      );
    }
    return value;
  }

  /** For a handler that declares a callback, when its caller has none and awaits it instead. */
  private ownCallback(): Method {
    return (error, result) => this.accept(error ? { thrown: { error } } : { result });
  }

  private watchCallback(callback: Method): Method {
    return wrapFunction(callback, (original, self, args) => {
      const answer = answerOf(args);
      if (!this.answer && !answer.thrown && isClientCallback(callback))
        this.isWaitingForEmptyLoop = Boolean(
          this.invocation.context.callbackWaitsForEmptyEventLoop,
        );
      this.passOn(answer, original.bind(self), this.withIdAt(1, args));
    });
  }

  private watchContext(): void {
    const { context } = this.invocation;
    // A test may use one context for many calls.
    for (const undo of contextPatches.get(context) ?? []) undo();
    contextPatches.set(context, [
      patch(context, 'succeed', (original, self, args) =>
        this.passOn({ result: args[0] }, original.bind(self), this.withIdAt(0, args)),
      ),
      patch(context, 'fail', (original, self, args) =>
        this.passOn({ thrown: { error: args[0] } }, original.bind(self), args),
      ),
      patch(context, 'done', (original, self, args) =>
        this.passOn(answerOf(args), original.bind(self), this.withIdAt(1, args)),
      ),
    ]);
  }

  private withIdAt(position: number, args: unknown[]): unknown[] {
    return args.map((arg, at) => (at === position ? this.invocation.unit.withId(arg) : arg));
  }

  /** Notes an answer, and gives it to the callback or method that it was meant for. */
  private passOn(answer: Ending, original: Method, args: unknown[]): void {
    const send = (): void => void this.inCallersContext(() => original(...args));
    if (this.answer) return this.passOnLate(answer, send);
    this.isPassedOn = true;
    const ending = endingOf(answer);
    if (this.isWaitingForEmptyLoop || ending !== answer) {
      // The client may throw on a result that it cannot post. That error is then the answer.
      send();
      this.accept(answer, ending);
    } else {
      this.accept(answer, ending);
      void this.end().then(send);
    }
  }

  private passOnLate(answer: Ending, send: () => void): void {
    const isFromHandler = currentScope().family !== this.callersScope.family;
    // The client itself hands the outcome of our promise to `context.succeed` or `context.fail`.
    if (this.invocation.isFlushed && !isFromHandler) return send();
    if (this.hasReturnedAnswer) {
      warnOnce(
        'lambda.late',
        'a Lambda handler answered after it had returned, so its summary came too early. ' +
          'Declare its callback as the third parameter, or return a promise.',
      );
    }
    this.accept(answer, answer);
    if (this.isWaitingForEmptyLoop) send();
    // The first answer may be on its way through promises, and must reach the client first.
    else void this.end().then(() => setImmediate(send));
  }
}
