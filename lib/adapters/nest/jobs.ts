import type { CallHandler, ExecutionContext } from '@nestjs/common';
import { types } from 'node:util';
import { Observable } from 'rxjs';
import type { RequestOptions } from '../../http/options';
import { job, Job, type JobOptions } from '../../work/job';
import { unitOptionsOf } from '../../work/options';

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

type Method = (this: unknown, ...args: unknown[]) => unknown;

const metadataOf = (key: string, target: object): unknown => Reflect.getMetadata(key, target);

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

/** Those of an adapter's options that a job has too. */
function jobOptions(options: RequestOptions): JobOptions {
  const { logLevel, generateId } = options;
  return {
    ...unitOptionsOf(options),
    // One that reads a request has none here.
    generateId: generateId?.length ? undefined : (generateId as (() => string) | undefined),
    logLevel: typeof logLevel === 'string' ? logLevel : undefined,
  };
}

/** A handler's pattern or message, or its own name where it has several. */
function nameOf(execution: ExecutionContext): string {
  const handler = execution.getHandler();
  const patterns = [
    metadataOf('microservices:pattern', handler) ?? metadataOf('message', handler),
  ].flat();
  const [only] = patterns;
  if (patterns.length > 1 || only === undefined)
    return `${execution.getClass().name}.${handler.name}`;
  return typeof only === 'string' ? only : JSON.stringify(only);
}

const jobs = new WeakMap<ExecutionContext, Job>();

export const jobOf = (execution: ExecutionContext): Job | undefined => jobs.get(execution);

/** Runs a message, event or gateway handler as a job, which lasts as long as its result does. */
export function handleAsJob(
  execution: ExecutionContext,
  next: CallHandler,
  options: RequestOptions,
): Observable<unknown> {
  return new Observable((subscriber) => {
    const isMessage = execution.getType() === 'rpc';
    const isTrusted = isMessage && options.trustIds !== false;
    const from = isTrusted ? carrierIn(execution.switchToRpc().getContext()) : undefined;
    const unit = new Job(nameOf(execution), { ...jobOptions(options), from });
    if (!isMessage)
      unit.scope.bind({ socket_id: execution.switchToWs().getClient<{ id?: string }>().id });
    jobs.set(execution, unit);
    // A promise goes on when its client has left, and nobody else would hear of its error.
    let isPending = types.isAsyncFunction(execution.getHandler());
    const stop = (): void => {
      if (isPending) return;
      subscription.unsubscribe();
      unit.abandon();
    };
    const subscription = unit.enter(() =>
      next.handle().subscribe({
        next(value) {
          isPending = false;
          if (subscriber.closed) queueMicrotask(stop);
          subscriber.next(value);
        },
        error: (error: unknown) => (unit.finish({ error }), subscriber.error(error)),
        complete: () => (unit.finish(), subscriber.complete()),
      }),
    );
    return stop;
  });
}

const standIns = new WeakSet<Method>();

/**
 * If a method is scheduled, puts one in its place that runs it as a job, for the scheduler to find.
 * Returns what puts it back, so that a direct call stays in its caller's context.
 */
export function scheduleAsJob(
  prototype: object,
  key: string,
  options: RequestOptions,
): (() => void) | undefined {
  const holder = prototype as Record<string, Method>;
  const method = holder[key] as Method;
  if (standIns.has(method) || metadataOf('SCHEDULER_TYPE', method) === undefined) return undefined;
  const given = metadataOf('SCHEDULER_NAME', method);
  const name = typeof given === 'string' ? given : `${prototype.constructor.name}.${key}`;
  const run: Method = function (...args) {
    return job(name, jobOptions(options), () => method.apply(this, args));
  };
  standIns.add(run);
  for (const each of Reflect.getMetadataKeys(method) as string[])
    Reflect.defineMetadata(each, metadataOf(each, method), run);
  const own = Object.getOwnPropertyDescriptor(prototype, key);
  Object.defineProperty(prototype, key, { value: run, writable: true, configurable: true });
  return () => void (own ? Object.defineProperty(prototype, key, own) : delete holder[key]);
}
