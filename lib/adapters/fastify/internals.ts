import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Exchange } from '../../http/exchange';
import { inOwnRequest } from '../../http/steps';
import { watchWebBody } from '../../http/streamed-body';
import { thresholdOf } from '../../levels';
import type { Child } from '../../logger/child';
import { childWith } from '../../logger/child-options';
import { rootChild } from '../../logger/log';
import type { ChildOptions } from '../../logger/types';
import { isRecord } from '../../values/data';
import { tagOf } from '../../values/kinds';

// Fastify has no hook around other hooks, so they are wrapped in its private lists. Where those are
// not found, requests still get their context, and can lose it in a callback as without this.

const HOOKS = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onError',
  'onResponse',
  'onTimeout',
  'onRequestAbort',
] as const;

type RouteContext = Partial<Record<(typeof HOOKS)[number], unknown[] | null>> & {
  handler: unknown;
  logLevel?: string;
  logSerializers?: ChildOptions['serializers'];
};

const symbols = new Map<string, symbol>();

function privateOf<T>(holder: object, description: string): T | undefined {
  const known = symbols.get(description);
  if (known && known in holder) return (holder as Record<symbol, T>)[known];
  const found = Object.getOwnPropertySymbols(holder).find(
    (each) => each.description === description,
  );
  if (found) symbols.set(description, found);
  return found && (holder as Record<symbol, T>)[found];
}

const hookedSends = new WeakSet<object>();

/** Sending runs hooks and error handlers, and is often called from a pool's callback. */
function hookSend(reply: FastifyReply): void {
  const prototype = Object.getPrototypeOf(reply) as FastifyReply;
  const { send } = prototype;
  if (hookedSends.has(send)) return;
  prototype.send = function (this: FastifyReply, ...args: [payload?: unknown]) {
    const exchange = Exchange.find(this.request.raw);
    if (!exchange) return send.apply(this, args);
    const [payload] = args;
    if (isRecord(payload))
      watchWebBody(tagOf(payload) === 'Response' ? payload.body : payload, exchange);
    return exchange.access.proceed(() => send.apply(this, args));
  };
  hookedSends.add(prototype.send);
}

function wrapSteps(route: RouteContext | undefined): void {
  if (!route) return;
  for (const name of HOOKS) route[name]?.forEach((each, at, all) => (all[at] = inOwnRequest(each)));
  route.handler = inOwnRequest(route.handler);
}

function loggerOptionsOf({ logLevel = '', logSerializers }: RouteContext): ChildOptions {
  const serializers: Record<string, unknown> = {};
  // Those of the plug-ins around the route are inherited.
  for (const name in logSerializers) serializers[name] = logSerializers[name];
  return {
    // One of pino's `customLevels` means nothing here.
    level: thresholdOf(logLevel) === undefined ? undefined : logLevel,
    serializers: logSerializers ? (serializers as ChildOptions['serializers']) : undefined,
  };
}

const routeLoggers = new WeakMap<RouteContext, Child>();

/** At a route's first request, wraps its hooks and handler. Returns the route's own logger. */
export function prepareRoute(request: FastifyRequest, reply: FastifyReply): Child {
  const route = privateOf<RouteContext>(request, 'fastify.context');
  if (!route) return rootChild;
  let child = routeLoggers.get(route);
  if (!child) {
    wrapSteps(route);
    // Where `reply.callNotFound()` goes on.
    wrapSteps(privateOf<RouteContext>(route, 'fastify.404ContextKey'));
    hookSend(reply);
    child = childWith(rootChild, {}, loggerOptionsOf(route));
    routeLoggers.set(route, child);
  }
  return child;
}

/** Moves the `onRequest` hook that was added last to the front. */
export function promoteLastHook(app: FastifyInstance): void {
  const hooks = privateOf<{ onRequest: unknown[] }>(app, 'fastify.hooks')?.onRequest;
  if (hooks?.length) hooks.unshift(hooks.pop());
  privateOf<FastifyInstance[]>(app, 'fastify.children')?.forEach(promoteLastHook);
}
