import { check, FUNCTION } from '../../checks';
import { currentScope } from '../../context/store';
import { RequestUnit, type Answer } from '../../http/request-unit';
import { RequestSettings, type RequestOptions } from '../../http/options';
import { FLUSH_MS } from '../../logger/core';
import { childOf } from '../../logger/foreign';
import { log, rootChild } from '../../logger/log';
import { processWide } from '../../process-wide';
import { isRequestId } from '../../propagation/ids';
import { isThenable } from '../../values/kinds';
import { askOption } from '../../work/hooks';
import { Job } from '../../work/job';
import { unitOptionsOf } from '../../work/options';
import type { Thrown } from '../../work/step';
import { summary } from '../../work/summary';
import { headersOf, HttpInvocation } from './event';

export type { RequestOptions };

interface LambdaContext {
  readonly awsRequestId?: string;
  readonly functionName?: string;
  getRemainingTimeInMillis?(): number;
}

/** The unit of work of one invocation. */
interface Invocation {
  enter<T>(fn: () => T): T;
  /** Ends it, and gives the result to return. */
  succeed<R>(result: R): R;
  fail(thrown: Thrown): void;
  abandon(): void;
}

/** How long before the timeout the summary is written. */
const LAST_MS = 500;
/** What a flush leaves of the remaining time, so that a stuck transport cannot cause a timeout. */
const SPARE_MS = 100;

const sandbox = processWide('lambda', () => ({ isCold: true }));

function xRayHeader(): string | undefined {
  // Where invocations share a process, the runtime keeps it here, and not in the environment.
  const { awslambda } = globalThis as {
    awslambda?: { InvokeStore?: { getXRayTraceId?(): string | undefined } };
  };
  return awslambda?.InvokeStore?.getXRayTraceId?.() ?? process.env._X_AMZN_TRACE_ID;
}

function asRequest(
  http: HttpInvocation,
  event: unknown,
  settings: RequestSettings,
  fallbackId?: string,
): Invocation {
  const request = new RequestUnit(http.head, http.remoteAddress, settings, {
    subject: event as object,
    fallbackId,
  });
  request.isReplayable = true;
  request.noteRoute(http.route);
  const end = (answer: Answer, result?: unknown): void => {
    // A framework inside knows better.
    request.findRoute ??= () => http.route;
    request.end(answer, http.factsOf(result, settings));
  };
  return {
    enter: (fn) => request.enter(fn),
    succeed(result) {
      end({ status: http.statusOf(result), isWhole: true }, result);
      return http.withId(result, settings.idHeader, request.requestId);
    },
    fail({ error }) {
      request.recordError(error);
      end({ status: undefined, isWhole: false });
    },
    abandon: () => end({ status: undefined, isWhole: false }),
  };
}

function asJob(
  name: string,
  headers: object,
  event: unknown,
  { options }: RequestSettings,
  fallbackId?: string,
): Invocation {
  const { logLevel, fields, trustIds } = options as RequestOptions<unknown>;
  const job = new Job(
    name,
    {
      ...unitOptionsOf(options),
      from: trustIds === false ? undefined : headers,
      logLevel:
        typeof logLevel === 'function'
          ? askOption(options, 'logLevel', () => logLevel(event))
          : logLevel,
      fields: fields && askOption(options, 'fields', () => fields(event)),
    },
    { subject: event as object, fallbackId },
  );
  return {
    enter: (fn) => job.enter(fn),
    succeed: (result) => (job.finish(), result),
    fail(thrown) {
      if (job.isOver) job.enter(() => log.error('error after the job ended', thrown));
      job.finish(thrown);
    },
    abandon: () => job.abandon(),
  };
}

/**
 * Makes each invocation of a Lambda handler a unit of work: a request for an HTTP event, and a job
 * for any other. Transports are flushed before it settles. The options' functions get the event.
 *
 * @example
 * export const handler = requestContext(async (event) => ({ statusCode: 200 }));
 */
export function requestContext<Event, Rest extends unknown[], Result>(
  handler: (event: Event, ...rest: Rest) => Result | PromiseLike<Result> | void,
  options: RequestOptions<NoInfer<Event>> = {},
): (event: Event, ...rest: Rest extends [] ? [context?: unknown] : Rest) => Promise<Result> {
  check('the first argument of requestContext', handler, FUNCTION);
  const settings = new RequestSettings(options);
  const cores = new Set([
    rootChild.core,
    (options.logger ? childOf(options.logger) : rootChild).core,
  ]);
  return async function (this: unknown, event, ...rest) {
    // A streaming handler has the response's stream before it.
    const context = (rest as LambdaContext[]).find((each) => each?.awsRequestId) ?? {};
    const { awsRequestId, functionName = 'lambda' } = context;
    const remainingMs = (): number => context.getRemainingTimeInMillis?.() ?? Infinity;
    const flush = (): Promise<unknown> => {
      const timeoutMs = Math.min(Math.max(remainingMs() - SPARE_MS, 1), FLUSH_MS);
      return Promise.all([...cores].map((core) => core.flush({ timeoutMs })));
    };

    const headers = headersOf(event);
    const xRay = xRayHeader();
    if (xRay) headers['x-amzn-trace-id'] = xRay;
    const id = isRequestId(awsRequestId) ? awsRequestId : undefined;
    const http = HttpInvocation.of(event, headers);
    const invocation = http
      ? asRequest(http, event, settings, id)
      : asJob(functionName, headers, event, settings, id);

    const left = remainingMs();
    const timer = Number.isFinite(left)
      ? setTimeout(() => (invocation.abandon(), void flush()), Math.max(left - LAST_MS, left / 2))
      : undefined;
    try {
      const result = await invocation.enter(() => {
        currentScope().bind({ aws_request_id: awsRequestId });
        summary.bind({ cold_start: sandbox.isCold });
        sandbox.isCold = false;
        return settledBy(handler, this, event, rest);
      });
      return invocation.succeed(result as Result);
    } catch (error) {
      invocation.fail({ error });
      throw error;
    } finally {
      clearTimeout(timer);
      await flush();
    }
  };
}

/** Calls a handler, which may answer through Lambda's callback, its third parameter. */
function settledBy(
  handler: (...args: never) => unknown,
  self: unknown,
  event: unknown,
  rest: unknown[],
): unknown {
  const call = (...args: unknown[]): unknown => Reflect.apply(handler, self, [event, ...args]);
  const isStreaming = rest.length > 1 && typeof rest[1] === 'object';
  if (handler.length < 3 || isStreaming) return call(...rest);
  return new Promise((resolve, reject) => {
    const done = (error: Error | null, value: unknown): void =>
      error ? reject(error) : resolve(value);
    const result = call(rest[0], done);
    if (isThenable(result)) result.then(resolve, reject);
  });
}
