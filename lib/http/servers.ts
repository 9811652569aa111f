import { EventEmitter } from 'node:events';
import { Server as HttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { Server as HttpsServer } from 'node:https';
import { Server } from 'node:net';
import { processWide } from '../process-wide';
import type { Route } from './access';
import { Exchange } from './exchange';
import type { RequestSettings } from './options';

type Emit = (this: unknown, ...args: unknown[]) => boolean;

interface NextMeta {
  readonly match?: { definition?: { pathname?: string }; params?: unknown };
}

const EVENTS: unknown[] = ['request', 'checkContinue', 'checkExpectation', 'upgrade'];
const NEXT_META = Symbol.for('NextInternalRequestMeta');

/** The settings of each call that has not been undone. The last one counts. */
const shared = processWide('servers', () => ({
  settings: [] as RequestSettings[],
  /** Each hook of ours, and the `emit` of its own that the prototype had before. */
  hooks: new WeakMap<Emit, Emit | undefined>(),
}));

/** Next.js has no place for an adapter, and leaves its match on the request. */
function routeOfNext(req: object): Route | undefined {
  const match = (req as { [NEXT_META]?: NextMeta })[NEXT_META]?.match;
  const pattern = match?.definition?.pathname;
  return pattern ? { pattern, params: () => match.params } : undefined;
}

function hook(prototype: object): void {
  const holder = prototype as { emit: Emit };
  const own = Object.hasOwn(prototype, 'emit') ? holder.emit : undefined;
  if (own && shared.hooks.has(own)) return;
  const emitWithin: Emit = function (...args) {
    const emit = own ?? (EventEmitter.prototype.emit as Emit);
    const settings = shared.settings.at(-1);
    const [event, req, res] = args as [unknown, IncomingMessage, ServerResponse];
    if (!settings || !EVENTS.includes(event) || !req?.httpVersion) return emit.apply(this, args);
    const exchange = Exchange.provisional(req, event === 'upgrade' ? undefined : res, settings);
    exchange.access.findRoute ??= routeOfNext.bind(undefined, req);
    try {
      return exchange.access.enter(() => emit.apply(this, args));
    } catch (error) {
      exchange.recordError(error);
      throw error;
    }
  };
  holder.emit = emitWithin;
  shared.hooks.set(emitWithin, own);
}

/** A hook that another has wrapped since stays, and passes everything on. */
function unhook(prototype: object): void {
  const holder = prototype as { emit?: Emit };
  if (!Object.hasOwn(prototype, 'emit') || !shared.hooks.has(holder.emit as Emit)) return;
  const before = shared.hooks.get(holder.emit as Emit);
  if (before) holder.emit = before;
  else delete holder.emit;
}

/** Makes each request to any server of the process a unit of work, until it is undone. */
export function watchServers(settings: RequestSettings): () => void {
  hook(Server.prototype);
  // A tracer that was loaded first has a hook here, which does not call the one above.
  for (const { prototype } of [HttpServer, HttpsServer])
    if (Object.hasOwn(prototype, 'emit')) hook(prototype);
  shared.settings.push(settings);
  return () => {
    shared.settings = shared.settings.filter((each) => each !== settings);
    if (shared.settings.length > 0) return;
    for (const { prototype } of [Server, HttpServer, HttpsServer]) unhook(prototype);
  };
}
