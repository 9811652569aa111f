import type { Scope } from '../context/scope';
import { activeSpan } from '../tracers/running';
import { carrierOf, type Carrier, type CarrierOptions } from '../propagation/carrier';
import { mintSpanId } from '../propagation/ids';

/** The carrier for one outgoing call from the current context, `scope`. */
export function carrierForCall(scope: Scope, options: CarrierOptions): Carrier {
  // A made-up parent would leave a hole in a real trace.
  const activeId = activeSpan()?.spanContext().spanId;
  const spanId = activeId ?? mintSpanId();
  const carrier = carrierOf(scope, spanId, options);
  if (carrier.traceparent && !activeId) {
    const steps = [scope.links.step, scope.links.unit];
    steps.find((step) => step && !step.isOver)?.noteCall(spanId);
  }
  return carrier;
}
