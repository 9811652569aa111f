import { isSpanId, isTraceId } from './ids';
import { trimSpace } from './trace-context';

/** These headers give IDs alone, so that a proxy's default cannot switch tracing off downstream. */
export interface VendorTrace {
  readonly traceId: string;
  readonly spanId: string | undefined;
}

function traceOf(traceId: string | undefined, spanId: string | undefined): VendorTrace | undefined {
  return isTraceId(traceId)
    ? { traceId, spanId: isSpanId(spanId) ? spanId : undefined }
    : undefined;
}

function hexOf(decimal: string | undefined): string | undefined {
  if (decimal === undefined || !/^\d{1,20}$/.test(decimal)) return undefined;
  const hex = BigInt(decimal).toString(16).padStart(16, '0');
  return hex.length === 16 ? hex : undefined;
}

/** The value of `name` in a list of `name=value`. */
function memberOf(list: string, separator: string, name: string): string | undefined {
  const members = list.split(separator).map(trimSpace);
  return members.find((member) => member.startsWith(`${name}=`))?.slice(name.length + 1);
}

function parseAws(header: string): VendorTrace | undefined {
  const root = /^1-([\da-f]{8})-([\da-f]{24})$/.exec(memberOf(header, ';', 'Root') ?? '');
  return traceOf(root?.slice(1).join(''), memberOf(header, ';', 'Parent'));
}

function parseGoogle(header: string): VendorTrace | undefined {
  const [, trace, span] = /^([\da-f]{32})(?:\/(\d*))?(?:;o=\d)?$/i.exec(trimSpace(header)) ?? [];
  return traceOf(trace?.toLowerCase(), hexOf(span));
}

function parseDatadog(trace: string, parent = '', tags = ''): VendorTrace | undefined {
  const lower = hexOf(trimSpace(trace));
  if (!isSpanId(lower)) return undefined;
  const upper = memberOf(tags, ',', '_dd.p.tid');
  return traceOf(
    (isSpanId(upper) ? upper : '').padStart(16, '0') + lower,
    hexOf(trimSpace(parent)),
  );
}

/** A tracer's own header comes before those that a load balancer adds to every request. */
export function parseVendorTrace(
  get: (name: string) => string | undefined,
): VendorTrace | undefined {
  const datadog = get('x-datadog-trace-id');
  const google = get('x-cloud-trace-context');
  // The second is Lambda's variable.
  const aws = get('x-amzn-trace-id') ?? get('_x_amzn_trace_id');
  return (
    (datadog
      ? parseDatadog(datadog, get('x-datadog-parent-id'), get('x-datadog-tags'))
      : undefined) ??
    (google ? parseGoogle(google) : undefined) ??
    (aws ? parseAws(aws) : undefined)
  );
}
