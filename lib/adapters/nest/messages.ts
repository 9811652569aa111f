import type { ArgumentsHost } from '@nestjs/common';
import { finalize, isObservable, Observable, tap } from 'rxjs';
import { currentScope } from '../../context/store';
import type { RequestOptions } from '../../http/options';
import { Job } from '../../work/job';
import type { HandlerCall } from './internals';
import { jobOptions } from './job-options';

// Nest's optional packages are not loaded here. Their decorators leave metadata, which is read.

/** How the context of each of Nest's transports shows a message's headers. */
interface MessageContext {
  /** NATS. */
  getHeaders?(): unknown;
  /** Kafka and RabbitMQ. */
  getMessage?(): { headers?: unknown; properties?: { headers?: unknown } } | undefined;
  /** MQTT 5. */
  getPacket?(): { properties?: { userProperties?: unknown } } | undefined;
  /** gRPC. */
  getMap?(): unknown;
}

function carrierIn(context: MessageContext | undefined): unknown {
  const message = context?.getMessage?.();
  return (
    message?.headers ??
    message?.properties?.headers ??
    context?.getHeaders?.() ??
    context?.getPacket?.()?.properties?.userProperties ??
    context?.getMap?.()
  );
}

/** A handler's pattern or message, or its own name where it has several. */
function nameOf({ instance, handler }: HandlerCall): string {
  const metadataOf = (key: string): unknown => Reflect.getMetadata(key, handler);
  const patterns = [metadataOf('microservices:pattern') ?? metadataOf('message')].flat();
  const [only] = patterns;
  if (patterns.length > 1 || only === undefined)
    return `${instance.constructor.name}.${handler.name}`;
  return typeof only === 'string' ? only : JSON.stringify(only);
}

function startJob(call: HandlerCall, options: RequestOptions): Job {
  const hasCarrier = call.type === 'rpc' && options.trustIds !== false;
  const from = hasCarrier ? carrierIn(call.args[1] as MessageContext | undefined) : undefined;
  const job = new Job(nameOf(call), { ...jobOptions(options), from });
  if (call.type === 'ws')
    job.scope.bind({ socket_id: (call.args[0] as { id?: string } | undefined)?.id });
  return job;
}

/** The job that each error has ended, while that error is on its way to the exception filters. */
const failures = new WeakMap<object, { job: Job; args: unknown[] }>();

function fail(job: Job, { args }: HandlerCall, error: unknown): void {
  job.finish({ error });
  if (typeof error === 'object' && error) failures.set(error, { job, args });
}

/** Calls `fn` in the context of the job that `error` has ended, if there is such a job. */
export function inFailedJob<T>(error: unknown, host: ArgumentsHost, fn: () => T): T {
  const failure = failures.get(error as object);
  // Two messages can fail with the same error object, such as a cached rejection.
  const isSameMessage = (args: unknown[]): boolean =>
    args[0] === host.getArgByIndex(0) && args[1] === host.getArgByIndex(1);
  if (!failure || !isSameMessage(failure.args)) return fn();
  failures.delete(error as object);
  return failure.job.enter(fn);
}

/** Passes `source` on, and ends the job with it. `onLeave` runs if the subscriber leaves first. */
function endingJob(
  source: Observable<unknown>,
  job: Job,
  call: HandlerCall,
  onLeave: () => void,
): Observable<unknown> {
  // Nest subscribes in this turn of the event loop, or never if the client has left.
  const unwanted = setImmediate(() => job.abandon());
  const watched = source.pipe(
    tap({ error: (error) => fail(job, call, error), complete: () => job.finish() }),
    finalize(() => {
      if (!job.isOver) onLeave();
    }),
  );
  return new Observable((subscriber) => {
    clearImmediate(unwanted);
    return job.enter(() => watched.subscribe(subscriber));
  });
}

/** Runs a message, event or gateway handler as a job, which lasts as long as its result does. */
export async function handleMessage(call: HandlerCall, options: RequestOptions): Promise<unknown> {
  const job = startJob(call, options);
  let running: Promise<unknown> | undefined;

  function run(): Promise<unknown> {
    // An interceptor may have gone on from a pool's callback.
    running = currentScope().family === job.scope ? call.run() : job.enter(call.run);
    return running;
  }

  /** Behind an interceptor, Nest drops the result of a handler whose client has left. */
  function endWithHandler(): void {
    if (!running) return job.abandon();
    running.then(
      (result) => (isObservable(result) ? job.abandon() : job.finish()),
      (error: unknown) => job.finish({ error }),
    );
  }

  try {
    const result = await job.enter(() => call.proceed(run));
    if (isObservable(result)) return endingJob(result, job, call, endWithHandler);
    job.finish();
    return result;
  } catch (error) {
    fail(job, call, error);
    throw error;
  }
}
