import type { IncomingMessage } from 'node:http';
import { resumable } from '../../context/store';
import { Exchange } from '../../http/exchange';
import { inOwnRequest } from '../../http/steps';
import { holderOf } from '../../values/kinds';

// Express runs each middleware and handler through a `Layer`. Hooking that keeps a request in its
// own context whoever calls `next`, and shows each error. Requests with no unit pass untouched.

type Next = (error?: unknown) => void;
type Method = (this: unknown, ...args: unknown[]) => unknown;

interface Router {
  stack?: object[];
  params?: Record<string, unknown[]>;
}

const HOOKED = Symbol.for('winston-scope.layers');

/** Replaces a method where `object` inherits it from, once. */
function hook(
  object: object | undefined,
  name: string,
  replace: (original: Method) => Method,
): void {
  const holder = holderOf(object, name) as Record<string, Method & { [HOOKED]?: true }> | undefined;
  const original = holder?.[name];
  if (holder && typeof original === 'function' && !original[HOOKED])
    holder[name] = Object.assign(replace(original), { [HOOKED]: true as const });
}

/** `reqAt` is 0 for `handleRequest(req, res, next)`, and 1 for `handleError(error, req, res, next)`. */
const runLayer =
  (reqAt: 0 | 1) =>
  (original: Method): Method =>
    function (...args) {
      const exchange = Exchange.find(args[reqAt] as IncomingMessage);
      if (!exchange) return original.apply(this, args);
      if (reqAt === 1) exchange.passError(args[0]);
      const next = args[reqAt + 2] as Next;
      // A router from another copy of Express has layers of its own.
      hookRouter((this as { handle?: Router }).handle);
      return exchange.access.proceed(() => {
        args[reqAt + 2] = resumable((error?: unknown) => {
          const isError = Boolean(error) && error !== 'route' && error !== 'router';
          if (isError || reqAt === 1) exchange.passError(isError ? error : undefined);
          next(error);
        });
        return original.apply(this, args);
      });
    };

/** `param` callbacks run between layers, and may be added at any time. */
function hookParams({ params }: Router): void {
  for (const name in params)
    params[name]?.forEach((each, at, all) => (all[at] = inOwnRequest(each)));
}

const known = new WeakSet<Router>();

function hookRouter(router: Router | undefined): void {
  const layer = router?.stack?.[0];
  if (!layer || known.has(router)) return;
  known.add(router);
  for (const name of ['handleRequest', 'handle_request']) hook(layer, name, runLayer(0));
  for (const name of ['handleError', 'handle_error']) hook(layer, name, runLayer(1));
  hook(
    router,
    'handle',
    (handle) =>
      function (...args) {
        hookParams(this as Router);
        return handle.apply(this, args);
      },
  );
  hookParams(router);
}

/** Hooks the Express that serves `req`. Under anything else it does nothing. */
export function hookLayers(req: IncomingMessage): void {
  const { app } = req as { app?: { _router?: Router; router?: Router } };
  // Express 4 throws when `router` is read.
  hookRouter(app?._router ?? app?.router);
}
