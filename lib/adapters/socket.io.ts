import type { EventEmitter } from 'node:events';
import { types } from 'node:util';
import { checkOptions } from '../checks';
import { wrapListeners } from '../context/emitter';
import { currentScope, resumable, wrap } from '../context/store';
import { middlewareFrom } from '../http/uncalled';
import { patch, wrapFunction, type Around, type Method } from '../patch';
import { JOB_RULES, Job, type JobOptions } from '../work/job';
import type { Thrown } from '../work/step';

/** The options of a job, but for its carrier. */
export type EventOptions = Omit<JobOptions, 'from'>;

type Next = (error?: Error) => void;

interface Socket extends EventEmitter {
  readonly id: string;
  readonly connected: boolean;
  readonly nsp: EventEmitter;
}

const RULES = Object.fromEntries(Object.entries(JOB_RULES).filter(([name]) => name !== 'from'));
const LONGEST_NAME = 200;

/** One incoming event. It ends when it has been dispatched and its listeners' promises settle. */
class IncomingEvent {
  private open = 1;

  constructor(
    readonly job: Job,
    readonly socket: Socket,
  ) {}

  /** Calls a listener, and passes on what it returns or throws. */
  await(call: () => unknown): unknown {
    this.open++;
    const fail = (error: unknown): never => {
      this.settle({ error });
      throw error;
    };
    let result: unknown;
    try {
      result = call();
    } catch (error) {
      // The throw ends the dispatch, and most likely the process.
      this.job.finish({ error });
      throw error;
    }
    // Any other thenable, such as a query builder, would be started by `then`.
    if (types.isPromise(result)) return result.then(() => this.settle(), fail);
    this.settle();
    return result;
  }

  settle(thrown?: Thrown): void {
    // A rejection may end the process before the other listeners are done.
    if (--this.open === 0 || thrown) this.job.finish(thrown);
  }
}

const events = new WeakMap<object, IncomingEvent>();
const watched = new WeakSet<object>();

const currentEvent = (): IncomingEvent | undefined =>
  events.get(currentScope().links.unit ?? events);

const runMiddleware: Around = (middleware, self, [args, next]) => {
  const call = (): unknown => middleware.call(self, args, resumable(next as Next));
  const event = currentEvent();
  return event ? event.await(call) : call();
};

function watch(socket: Socket, options: EventOptions): void {
  if (watched.has(socket)) return;
  watched.add(socket);
  /** Events that the socket's middleware has not passed on, and may never. */
  const waiting = new Set<IncomingEvent>();
  socket.on('disconnect', () => waiting.forEach(({ job }) => job.abandon()));

  // `onevent` takes an incoming packet, and `run` puts its event through the socket's middleware.
  patch(socket, 'onevent', (onevent, self, args) => {
    const [packet] = args as [{ data?: unknown[] }];
    const job = new Job(String(packet.data?.[0]).slice(0, LONGEST_NAME), options);
    const event = new IncomingEvent(job, socket);
    job.scope.bind({ socket_id: socket.id });
    events.set(job, event);
    waiting.add(event);
    return job.enter(() => event.await(() => onevent.apply(self, args)));
  });
  patch(socket, 'run', (run, self, [args, given]) => {
    const done = given as Next;
    const event = currentEvent();
    const dispatch: Next = (error) => {
      // Socket.IO drops an event whose client has left by the next tick.
      if (!error) process.nextTick(() => socket.connected || event?.job.abandon());
      done(error);
      // The listeners are called on the next tick, just before this.
      if (event && waiting.delete(event)) process.nextTick(() => event.settle(error && { error }));
    };
    return run.call(self, args, resumable(dispatch));
  });
  patch(socket, 'use', (use, self, [middleware]) =>
    use.call(self, wrapFunction(middleware as Method, runMiddleware)),
  );
  wrapListeners(socket, 'events', (listener) => {
    const whereAdded = wrap(listener);
    return function (...args) {
      const event = currentEvent();
      // As when another socket's listener disconnects this one.
      if (event && event.socket !== socket) return whereAdded.apply(this, args);
      const call = (): unknown => listener.apply(this, args);
      return event && !event.job.isOver ? event.await(call) : call();
    };
  });
}

function middleware(options: EventOptions = {}): (socket: object, next: Next) => void {
  checkOptions('eventContext', options, RULES);
  return (given, next) => {
    const socket = given as Socket;
    watch(socket, options);
    // A connection whose state was recovered skips the middleware.
    if (!watched.has(socket.nsp))
      socket.nsp.prependListener('connect', (later: Socket) => watch(later, options));
    watched.add(socket.nsp);
    next();
  };
}

/**
 * Socket.IO middleware that makes each incoming event a job, named after the event. Its lines have
 * `socket_id`. Use it before any other.
 *
 * @example
 * io.use(eventContext());
 */
export function eventContext(options?: EventOptions): (socket: object, next: Next) => void;
export function eventContext(...args: unknown[]): unknown {
  return middlewareFrom(middleware, args, 'io.use(eventContext())');
}
