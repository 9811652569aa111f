import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { EventEmitter } from 'node:events';
import { inOwnRequest, requestOf } from '../../http/node-request';
import { watchWebBody } from '../../http/streamed-body';
import type { Child } from '../../logger/child';
import { childWith } from '../../logger/child-options';
import { rootChild } from '../../logger/log';
import type { ChildMethodOptions } from '../../logger/types';
import { patch } from '../../patch';
import { isRecord } from '../../values/data';
import { tagOf } from '../../values/kinds';
import { childOptionsOf } from './log';
import { privateOf } from './private';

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
  logSerializers?: ChildMethodOptions['serializers'];
};

const hookedReplies = new WeakSet<object>();

/** Sending runs hooks and error handlers, and is often called from a pool's callback. */
function hookSend(reply: FastifyReply): void {
  const prototype = Object.getPrototypeOf(reply) as FastifyReply;
  if (hookedReplies.has(prototype)) return;
  hookedReplies.add(prototype);
  patch<FastifyReply>(prototype, 'send', (send, self, args) => {
    const request = requestOf(self.request);
    if (!request) return send.apply(self, args);
    const [payload] = args;
    if (isRecord(payload))
      watchWebBody(tagOf(payload) === 'Response' ? payload.body : payload, request);
    return request.proceed(() => send.apply(self, args));
  });
}

function wrapSteps(route: RouteContext | undefined): void {
  if (!route) return;
  for (const name of HOOKS) route[name]?.forEach((each, at, all) => (all[at] = inOwnRequest(each)));
  route.handler = inOwnRequest(route.handler);
}

function loggerOptionsOf({ logLevel, logSerializers }: RouteContext): ChildMethodOptions {
  const serializers: NonNullable<ChildMethodOptions['serializers']> & Record<string, unknown> = {};
  // Those of the plug-ins around the route are inherited.
  for (const name in logSerializers) Reflect.set(serializers, name, logSerializers[name]);
  return { level: logLevel, serializers: logSerializers ? serializers : undefined };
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
    child = childWith(rootChild, {}, childOptionsOf(loggerOptionsOf(route), request.log));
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

/** Whether the application has told Fastify how to make request IDs, and which header they come in. */
export function idOptionsOf(app: FastifyInstance): {
  hasOwnIds: boolean;
  header: string | undefined;
} {
  const options = privateOf<{ genReqId?: unknown }>(app, 'fastify.options');
  const header = app.initialConfig.requestIdHeader || undefined;
  // Fastify 4 reads this header unless it is told not to.
  const isDefaultHeader = header === 'request-id' && app.version.startsWith('4.');
  return { hasOwnIds: Boolean(options?.genReqId || (header && !isDefaultHeader)), header };
}

/** `localhost` may have several addresses, and Fastify makes one more server for each further one. */
export function extraServersOf(app: FastifyInstance): EventEmitter[] {
  return privateOf<EventEmitter[]>(app, 'fastify.serverBindings') ?? [];
}
