import type { Received, TraceHeaders } from '../context/links';
import { baggageFields } from '../propagation/baggage';
import type { Inbound } from '../propagation/extract';
import { isRequestId, mintRequestId, mintSpanId, mintTraceId } from '../propagation/ids';
import type { TracerSpan } from '../tracers/tracer';
import { sortableId } from '../propagation/sortable';
import { SAMPLED } from '../propagation/trace-context';
import { isIdName } from '../record';
import { describeValue } from '../checks';
import { callHook } from '../faults';
import { askOption, reportHook } from './option-calls';
import type { UnitOptions } from './options';

/** Who a new unit is: continued from its caller where that is possible, and minted otherwise. */
export interface Identity {
  readonly inbound: Inbound;
  readonly requestId: string;
  readonly traceId: string;
  readonly spanId: string;
  /** Whether all three IDs were minted just now, in their default forms. */
  readonly isMinted: boolean;
  /** The IDs, and the listed baggage. */
  readonly fields: Map<string, unknown>;
  readonly parentSpanId: string | undefined;
  readonly traceHeaders: TraceHeaders;
}

/** What else a unit's IDs may be made from. */
export interface Sources {
  /** What the options' functions are given: the request, or the event. */
  readonly subject?: object;
  /** The platform's ID, for when none came in and the options make none. */
  readonly fallbackId?: string;
  /** A request's ID headers, trusted or not. */
  readonly received?: Received;
}

function generated(generate: (subject?: object) => string, subject: object | undefined): unknown {
  if (!subject || generate.length === 0) return generate();
  try {
    return generate(subject);
  } catch (error) {
    // A library's own function, such as `ulid`, has an optional parameter for something else.
    const id: unknown = callHook(generate, () => undefined);
    if (id === undefined) throw error;
    return id;
  }
}

/** The ID that the options or the platform give, if any do. */
function chosenRequestId(
  options: UnitOptions,
  { subject, fallbackId }: Sources,
): string | undefined {
  const { generateId } = options;
  if (generateId) {
    const id = askOption(options, 'generateId', () => generated(generateId, subject));
    if (isRequestId(id)) return id;
    const rule = 'Return 1 to 200 letters, digits or any of _.:;=+/@#|-';
    reportHook(
      options,
      `option "generateId" gave ${describeValue(id)}, so an ID was minted. ${rule}`,
    );
  }
  // A job's first sortable ID loads a file, which can fail.
  return options.sortableIds ? askOption(options, 'sortableIds', sortableId) : fallbackId;
}

/** A unit that takes over from `previous` keeps the IDs that were minted for that. */
export function identify(
  inbound: Inbound,
  tracerSpan: TracerSpan | undefined,
  options: UnitOptions,
  sources: Sources,
  received: Received | undefined,
  previous?: Identity,
): Identity {
  const { parent, tracestate, baggage } = inbound;
  const isKept = previous && previous.inbound.requestId === undefined;
  const givenId =
    inbound.requestId ??
    chosenRequestId(options, isKept ? { ...sources, fallbackId: previous.requestId } : sources);
  const same = previous?.inbound.traceId === inbound.traceId ? previous : undefined;
  const givenTraceId = tracerSpan?.ids.traceId ?? inbound.traceId ?? same?.traceId;
  const requestId = givenId ?? mintRequestId();
  const traceId = givenTraceId ?? mintTraceId();
  const spanId = tracerSpan?.ids.spanId ?? same?.spanId ?? mintSpanId();
  const fields = new Map<string, unknown>()
    .set('request_id', requestId)
    .set('trace_id', traceId)
    .set('span_id', spanId);
  if (baggage && options.baggage) {
    for (const [name, value] of Object.entries(baggageFields(baggage, options.baggage))) {
      if (!isIdName(name)) fields.set(name, value);
    }
  }
  const isContinued = parent?.traceId === traceId;
  // The flag for a random trace ID is left off: opentelemetry-go up to 1.41 drops a trace with it.
  const flags = isContinued ? parent.flags : (inbound.flags ?? SAMPLED) & SAMPLED;
  return {
    inbound,
    requestId,
    traceId,
    spanId,
    isMinted: givenId === undefined && givenTraceId === undefined && !tracerSpan,
    fields,
    parentSpanId: isContinued ? parent.spanId : tracerSpan?.parentId,
    traceHeaders: { flags, tracestate: isContinued ? tracestate : undefined, baggage, received },
  };
}
