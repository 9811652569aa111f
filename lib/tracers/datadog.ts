import {
  reserveGlobal,
  type TracerSpan,
  type SpanIds,
  type ActiveSpan,
  type Tracer,
} from './tracer';

interface Span {
  /** Set once it is finished. */
  readonly _duration?: number;
  context(): {
    toTraceId(isHex: true): string;
    toSpanId(isHex: true): string;
    toTraceparent(): string;
    readonly _parentId?: { toString(radix: number): string } | null;
  };
  setTag(name: string, value: unknown): void;
  finish(): void;
}

interface Library {
  /** Until `init`, it only stands in for a tracer. */
  readonly _initialized?: boolean;
  scope(): { active(): Span | null; activate<T>(span: Span | null, fn: () => T): T };
  startSpan(name: string, options: object): Span;
  extract(format: string, carrier: object): object | null;
}

reserveGlobal('_ddtrace');
const library = (): Library => (globalThis as { _ddtrace?: Library })._ddtrace as Library;

const views = new WeakMap<Span, ActiveSpan | undefined>();

function viewOf(span: Span | null): ActiveSpan | undefined {
  if (!span) return undefined;
  if (views.has(span)) return views.get(span);
  const context = span.context();
  const ids: SpanIds = {
    traceId: context.toTraceId(true),
    spanId: context.toSpanId(true),
    // Sampling may be decided late.
    get traceFlags() {
      return Number(context.toTraceparent().endsWith('1'));
    },
  };
  const view = /^(?!0+$)[\da-f]{32}$/.test(ids.traceId) ? { spanContext: () => ids } : undefined;
  views.set(span, view);
  return view;
}

function tracerSpanOf(span: Span | null, end?: TracerSpan['end']): TracerSpan | undefined {
  const ids = viewOf(span)?.spanContext();
  if (!span || !ids) return undefined;
  const parentId = span.context()._parentId?.toString(16).padStart(16, '0');
  return { ids, parentId, activate: (fn) => library().scope().activate(span, fn), end };
}

const tracer: Tracer = {
  activeSpan: () => viewOf(library().scope().active()),
  activeTraceId: () => tracer.activeSpan()?.spanContext().traceId,
  capture() {
    const span = library().scope().active();
    return (fn) => library().scope().activate(span, fn);
  },
  withoutSpan: (fn) => library().scope().activate(null, fn),
  adopt() {
    const span = library().scope().active();
    return span?._duration === undefined ? tracerSpanOf(span) : undefined;
  },
  open(name, _kind, parent, tracestate) {
    let childOf: object | null = parent === 'active' ? library().scope().active() : null;
    if (typeof parent === 'object') {
      const traceparent = `00-${parent.traceId}-${parent.spanId}-0${parent.flags & 1}`;
      childOf = library().extract('text_map', { traceparent, tracestate });
    }
    const span = library().startSpan('winston-scope', { childOf, tags: { 'resource.name': name } });
    return tracerSpanOf(span, (hasFailed) => {
      if (hasFailed) span.setTag('error', true);
      span.finish();
    });
  },
};

/** dd-trace, if it is running. */
export function datadog(): Tracer | undefined {
  return (library() as Library | undefined)?._initialized ? tracer : undefined;
}
