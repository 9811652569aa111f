const numbered = (prefix, count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, n) => [`${prefix}_${n}`, n % 2 ? n : `value ${n}`]),
  );

// IDs and paths differ from request to request, as real ones do, so that no cache can keep them.
const usualContext = (n) => ({
  request_id: `V1StGXR8Z5jdHi6B${n}`,
  trace_id: `4bf92f3577b34da6a3ce929d0e0${10_000 + n}`,
  span_id: `00f067aa0ba${10_000 + n}`,
  method: 'GET',
  path: `/orders/${n}`,
});
const usualLine = (logger, n) =>
  logger.info('cache miss', { order_id: 'A-1042', attempt: n, cached: false });

const order = {
  id: 'A-1042',
  customer: { id: 7, name: 'Ada', password: 'hunter2', address: { city: 'Oslo', zip: '0150' } },
  items: [
    { sku: 'B-1', quantity: 2, price: 9.5 },
    { sku: 'C-7', quantity: 1, price: 120 },
  ],
};
const error = new Error('payment failed', {
  cause: Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' }),
});

/** What each request binds, and each of its ten lines. `size` is for the cases that scale. */
module.exports = {
  usual: () => ({ context: usualContext, line: usualLine }),
  nested: () => ({
    context: usualContext,
    line: (logger) => logger.info('order placed', { order }),
  }),
  error: () => ({
    context: usualContext,
    line: (logger) => logger.error('checkout failed', error),
  }),
  contextFields(size) {
    const more = numbered('field', size - 5);
    const contexts = Array.from({ length: 100 }, (_, n) =>
      JSON.parse(JSON.stringify({ ...usualContext(n), ...more })),
    );
    return { context: (n) => contexts[n % 100], line: usualLine };
  },
  callFields(size) {
    const fields = JSON.parse(JSON.stringify(numbered('field', size)));
    return { context: usualContext, line: (logger) => logger.info('cache miss', fields) };
  },
};
