import { baggageFields } from '../propagation/baggage';
import type { Inbound, TraceHeaders } from '../propagation/extract';
import { isRequestId, mintRequestId, mintSpanId, mintTraceId } from '../propagation/ids';
import type { RealSpan } from '../tracers/opentelemetry';
import { sortableId } from '../propagation/sortable';
import { RANDOM_TRACE_ID, SAMPLED } from '../propagation/trace-context';
import { isIdName } from '../record';
import { show } from '../checks';
import { askOption, reportHook } from './hooks';
import type { UnitOptions } from './options';

/** Who a new unit is: continued from its caller where that is possible, and minted otherwise. */
export interface Identity {
  readonly requestId: string;
  readonly traceId: string;
  /** The IDs, and the listed baggage. */
  readonly fields: Map<string, unknown>;
  readonly parentSpanId: string | undefined;
  readonly traceHeaders: TraceHeaders;
}

function newRequestId(options: UnitOptions): string {
  if (options.generateId) {
    const id = askOption(options, 'generateId', options.generateId);
    if (isRequestId(id)) return id;
    const rule = 'Return 1 to 200 letters, digits or any of _.:;=+/@#|-';
    reportHook(options, `option "generateId" gave ${show(id)}, so an ID was minted. ${rule}`);
  }
  return options.sortableIds ? sortableId() : mintRequestId();
}

export function identify(
  inbound: Inbound,
  real: RealSpan | undefined,
  options: UnitOptions,
): Identity {
  const { parent, tracestate, baggage } = inbound;
  const requestId = inbound.requestId ?? newRequestId(options);
  const traceId = real?.ids.traceId ?? parent?.traceId ?? mintTraceId();
  const fields = new Map<string, unknown>()
    .set('request_id', requestId)
    .set('trace_id', traceId)
    .set('span_id', real?.ids.spanId ?? mintSpanId());
  if (baggage && options.baggage) {
    for (const [name, value] of Object.entries(baggageFields(baggage, options.baggage))) {
      if (!isIdName(name)) fields.set(name, value);
    }
  }
  const isContinued = parent?.traceId === traceId;
  const flags = isContinued ? parent.flags : (inbound.flags ?? SAMPLED) | RANDOM_TRACE_ID;
  return {
    requestId,
    traceId,
    fields,
    parentSpanId: isContinued ? parent.spanId : real?.parentId,
    traceHeaders: { flags, tracestate: isContinued ? tracestate : undefined, baggage },
  };
}
