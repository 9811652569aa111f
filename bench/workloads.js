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

const MESSAGES = ['loading order', 'cache miss', 'stock reserved', 'price checked', 'order loaded'];
/** `n` counts all lines. A request has ten, which are about one order. */
const usualLine = (logger, n) =>
  logger.info(MESSAGES[n % MESSAGES.length], {
    order_id: `A-${1000 + Math.floor(n / 10)}`,
    attempt: n % 10,
    cached: n % 3 === 0,
  });

const NAMES = ['Ada', 'Grace', 'Edsger', 'Barbara', 'Alan', 'Margaret', 'Donald'];
const CITIES = ['Oslo', 'Lima', 'Accra', 'Osaka', 'Perth'];
const orderOf = (n) => ({
  id: `A-${1000 + n}`,
  customer: {
    id: n,
    name: NAMES[n % NAMES.length],
    password: `hunter${n}`,
    address: { city: CITIES[n % CITIES.length], zip: String(1000 + (n % 9000)) },
  },
  items: [
    { sku: `B-${n % 500}`, quantity: 1 + (n % 3), price: 9.5 + (n % 40) },
    { sku: `C-${n % 300}`, quantity: 1, price: 120 },
  ],
});

/** Eight ways to one place, which give eight stacks. */
const CALLERS = [
  (make) => make(),
  (make) => [make].map((each) => each())[0],
  (make) => Reflect.apply(make, undefined, []),
  (make) => ({ charge: () => make() }).charge(),
  (make) => ({ refund: () => make() }).refund(),
  (make) => Array.from([make], (each) => each())[0],
  (make) => CALLERS[1](() => make()),
  (make) => CALLERS[3](() => make()),
];

/** Reading `stack` has the engine write it, which is the application's cost and not a logger's. */
function errorOf(n, changeStack = (stack) => stack) {
  const make = (message, options) => {
    const error = CALLERS[n % CALLERS.length](() => new Error(message, options));
    error.stack = Buffer.from(changeStack(error.stack)).toString();
    return error;
  };
  const cause = make(`connect ETIMEDOUT 10.0.${n % 250}.${n % 7}:5432`);
  return make(`payment failed for order A-${1000 + n}`, {
    cause: Object.assign(cause, { code: 'ETIMEDOUT' }),
  });
}

const errorLine = (logger, error) => logger.error('checkout failed', error);

/**
 * What each request binds, and each of its ten lines. `input` makes what a line is given, before
 * the clock starts. `size` is for the cases that scale.
 */
module.exports = {
  usual: () => ({ context: usualContext, line: usualLine }),
  nested: () => ({
    context: usualContext,
    input: orderOf,
    line: (logger, order) => logger.info('order placed', { order }),
  }),
  error: () => ({ context: usualContext, input: (n) => errorOf(n), line: errorLine }),
  newStack: () => ({
    context: usualContext,
    input: (n) => errorOf(n, (stack) => stack.replace(/(?<=:)\d+(?=:\d+\)?$)/gm, n)),
    line: errorLine,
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
