import type { EventEmitter } from 'node:events';
import { checkOptions } from '../checks';
import { wrapListeners } from '../context/emitter';
import { currentScope, resumable } from '../context/store';
import { isThenable } from '../values/kinds';
import { JOB_RULES, Job, type JobOptions } from '../work/job';
import type { Thrown } from '../work/step';

/** The options of a job, but for its carrier. */
export type EventOptions = Omit<JobOptions, 'from'>;

type Next = (error?: Error) => void;

/** `onevent` takes an incoming packet, and `run` puts its event through the socket's middleware. */
interface Socket extends EventEmitter {
  readonly id: string;
  use(middleware: (event: unknown[], next: Next) => void): unknown;
  onevent(packet: { data?: unknown[] }): void;
  run(event: unknown[], done: Next): void;
}

const RULES = Object.fromEntries(Object.entries(JOB_RULES).filter(([name]) => name !== 'from'));
const LONGEST_NAME = 200;

/** One incoming event. It ends when it has been dispatched and its listeners' promises settle. */
class IncomingEvent {
  private open = 1;
  private thrown: Thrown | undefined = undefined;

  constructor(readonly job: Job) {}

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
    return isThenable(result) ? result.then(() => this.settle(), fail) : (this.settle(), result);
  }

  settle(thrown?: Thrown): void {
    this.thrown ??= thrown;
    // A rejection may end the process before the other listeners are done.
    if (--this.open === 0 || thrown) this.job.finish(this.thrown);
  }
}

const events = new WeakMap<object, IncomingEvent>();
const watched = new WeakSet<Socket>();

const currentEvent = (): IncomingEvent | undefined =>
  events.get(currentScope().links.unit ?? events);

function watch(socket: Socket, options: EventOptions): void {
  /** Events that the socket's middleware has not passed on, and may never. */
  const waiting = new Set<IncomingEvent>();
  socket.on('disconnect', () => waiting.forEach(({ job }) => job.abandon()));
  const onevent = socket.onevent.bind(socket);
  const run = socket.run.bind(socket);
  const use = socket.use.bind(socket);

  socket.onevent = (packet) => {
    const job = new Job(String(packet.data?.[0]).slice(0, LONGEST_NAME), options);
    const event = new IncomingEvent(job);
    job.scope.bind({ socket_id: socket.id });
    events.set(job, event);
    waiting.add(event);
    job.enter(() => event.await(() => onevent(packet)));
  };
  socket.run = (args, done) => {
    const event = currentEvent();
    const dispatch: Next = (error) => {
      done(error);
      // The listeners are called on the next tick, just before this.
      if (event && waiting.delete(event)) process.nextTick(() => event.settle(error && { error }));
    };
    run(args, resumable(dispatch));
  };
  socket.use = (middleware) => use((args, next) => middleware(args, resumable(next)));
  wrapListeners(
    socket,
    (listener) =>
      function (...args) {
        const call = (): unknown => listener.apply(this, args);
        const event = currentEvent();
        return event && !event.job.isOver ? event.await(call) : call();
      },
  );
}

/**
 * Socket.IO middleware that makes each incoming event a job, named after the event. Its lines have
 * `socket_id`. Use it before any other.
 *
 * @example
 * io.use(eventContext());
 */
export function eventContext(options: EventOptions = {}): (socket: object, next: Next) => void {
  checkOptions('eventContext', options, RULES);
  return (given, next) => {
    const socket = given as Socket;
    if (!watched.has(socket)) watch(socket, options);
    watched.add(socket);
    next();
  };
}
