import type { RequestOptions, RequestSettings } from '../../http/options';
import { isEventStream } from '../../http/outcome';
import { RequestUnit } from '../../http/request-unit';
import { log } from '../../logger/log';
import { isRequestId } from '../../propagation/ids';
import { askOption } from '../../work/option-calls';
import { Job } from '../../work/job';
import { unitOptionsOf } from '../../work/options';
import type { Thrown } from '../../work/step';
import { headersOf, HttpInvocation } from './event';
import { xRayHeader, type LambdaContext } from './runtime';
import type { SentStream } from './sent-stream';

/** How an invocation ended. */
export interface Ending {
  /** What the handler answered, if it neither failed nor was cut off. */
  readonly result?: unknown;
  readonly thrown?: Thrown;
  /** Whether it ended with no whole answer and no error, as at a timeout. */
  readonly isCut?: boolean;
}

/** The request or job that an invocation is. */
export interface InvocationUnit {
  enter<T>(fn: () => T): T;
  /** The result with the request ID's header, if it is an HTTP response. */
  withId(result: unknown): unknown;
  /** Writes the summary, the first time that it is called. */
  end(ending: Ending, stream: SentStream | undefined): void;
  /** Logs an error that came after the answer. */
  recordLateError(thrown: Thrown): void;
}

function openRequest(
  http: HttpInvocation,
  event: unknown,
  settings: RequestSettings,
  fallbackId: string | undefined,
): InvocationUnit {
  const request = new RequestUnit(http.head, http.remoteAddress, settings, {
    subject: event as object,
    fallbackId,
  });
  request.isReplayable = true;
  request.noteRoute(http.route);
  return {
    enter: (fn) => request.enter(fn),
    withId: (result) => http.withId(result, settings.idHeader, request.requestId),
    end({ result, thrown, isCut = false }, stream) {
      if (thrown) request.recordError(thrown.error);
      // A framework inside knows better.
      request.findRoute ??= () => http.route;
      const hasResult = !thrown && !isCut;
      const answer = stream?.answer ?? (hasResult ? http.answerOf(result) : undefined);
      // The client has its whole answer once a stream has ended, whatever the handler does next.
      const isWhole = hasResult || stream?.isEnded === true;
      const isSse = isEventStream(headersOf(answer?.head)['content-type']);
      request.end(
        { status: answer?.status, isWhole, isEventStream: isSse },
        http.factsOf(answer, settings),
      );
    },
    recordLateError: ({ error }) => request.recordError(error),
  };
}

/** How many records of an SQS, Kinesis or DynamoDB batch the result reports as failed. */
function countBatchFailures(result: unknown): number {
  const failures = (result as { batchItemFailures?: unknown } | null)?.batchItemFailures;
  return Array.isArray(failures) ? failures.length : 0;
}

function openJob(
  name: string,
  headers: object,
  event: unknown,
  { options }: RequestSettings,
  fallbackId: string | undefined,
): InvocationUnit {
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
  const endWithFailures = (count: number): void => {
    const own = { log_type: 'job', name, batch_item_failures: count };
    job.end({
      subject: 'job',
      outcome: 'ok',
      level: 'warn',
      own,
      thrown: undefined,
      isCancelled: false,
    });
  };
  const recordLateError = (thrown: Thrown): void =>
    job.enter(() => log.error('error after the job ended', thrown));
  return {
    enter: (fn) => job.enter(fn),
    withId: (result) => result,
    end({ result, thrown, isCut }) {
      const failures = countBatchFailures(result);
      if (thrown && job.isOver) recordLateError(thrown);
      else if (isCut) job.abandon();
      else if (failures > 0) endWithFailures(failures);
      else job.finish(thrown);
    },
    recordLateError,
  };
}

/** Opens a request for an HTTP event, and a job for any other. */
export function openUnit(
  event: unknown,
  { awsRequestId, functionName = 'lambda' }: LambdaContext,
  settings: RequestSettings,
): InvocationUnit {
  const headers = headersOf(event);
  const xRay = xRayHeader();
  if (xRay) headers['x-amzn-trace-id'] = xRay;
  const id = isRequestId(awsRequestId) ? awsRequestId : undefined;
  const http = HttpInvocation.of(event, headers);
  return http
    ? openRequest(http, event, settings, id)
    : openJob(functionName, headers, event, settings, id);
}
