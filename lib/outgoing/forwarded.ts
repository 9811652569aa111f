import { keys } from '../context/key';
import type { Scope } from '../context/scope';
import type { CarrierOptions } from '../propagation/carrier';
import { extract, headerReader } from '../propagation/extract';
import { REQUEST_ID_HEADER } from '../propagation/ids';
import { B3_COMPANIONS, TRACE_HEADERS } from '../propagation/received';
import type { CallHeaders } from './headers';

/** Whether the call's signature lists this header, as AWS's and RFC 9421's do. */
function isSigned(call: CallHeaders, name: string): boolean {
  return ['authorization', 'signature-input', 'signature'].some((header) =>
    call
      .getHeader(header)
      ?.toLowerCase()
      .split(/[^\w-]+/)
      .includes(name),
  );
}

/**
 * Removes the ID headers that a call only repeats from the request being served, as a proxy's call
 * does, and returns their names. An untrusted client's headers all go. A trusted client's headers
 * go only where we have our own to send, so a tracer that we cannot write for keeps its trace.
 */
export function removeForwarded(
  call: CallHeaders,
  scope: Scope,
  options: CarrierOptions,
): string[] {
  const received = scope.links.traceHeaders?.received;
  if (!received) return [];
  const removed: string[] = [];

  const remove = (name: string): boolean => {
    const theirs = received.headers[name];
    const value = call.getHeader(name);
    if (theirs === undefined || value === undefined) return false;
    // What the caller or its instrumentation has put before or after it is their own.
    let own: string;
    if (value === theirs || value.startsWith(`${theirs}, `)) own = value.slice(theirs.length + 2);
    else if (value.endsWith(`, ${theirs}`)) own = value.slice(0, -theirs.length - 2);
    else return false;
    if (isSigned(call, name)) return false;
    call.removeHeader(name);
    if (own) call.setHeader(name, own);
    removed.push(name);
    return true;
  };

  /** Beside a parent of the caller's own, the rest of the same trace is rightly the same too. */
  const removeTrace = (parentName: string, companions: readonly string[]): void => {
    if (remove(parentName) || call.getHeader(parentName) === undefined) companions.forEach(remove);
  };

  const idHeader = (options.idHeader ?? REQUEST_ID_HEADER).toLowerCase();
  if (received.isTrusted) remove(idHeader);
  else {
    // A tracer's instrumentation may have continued the client's trace, whatever `trustIds` says.
    const { traceId } = extract(headerReader(received.headers), idHeader);
    const isContinued = traceId !== undefined && traceId === scope.get(keys.traceId);
    for (const name in received.headers) if (!isContinued || !TRACE_HEADERS.has(name)) remove(name);
  }
  removeTrace('traceparent', ['tracestate']);
  if (options.b3) {
    remove('b3');
    removeTrace('x-b3-spanid', B3_COMPANIONS);
  }
  return removed;
}
