// All that mounting the package is meant to change. Any other difference fails the test.

/** We add the ID header. `date` is the clock's. */
const HEADERS = ['x-request-id', 'date'];

/** Under the adapter, Fastify's `request.id` is our ID, and its `request.log` writes through us. */
const FASTIFY_NOTES = ['request.id', 'request.log'];

const handlerErrors = new WeakSet();
const isFromHandler = (error) => handlerErrors.has(error);

/**
 * The `node:http` adapter answers a handler that throws with a 500, and the server lives on. Where
 * that adapter is not mounted, this gives the same answer, and then leaves the error uncaught.
 */
function answeringFailures(handler) {
  function fail(res, error) {
    if (res.headersSent) {
      res.destroy();
    } else {
      res.statusCode = 500;
      res.setHeader('content-type', 'text/plain; charset=utf-8');
      res.end('Internal Server Error');
    }
    handlerErrors.add(error);
    throw error;
  }
  return (req, res) => {
    try {
      handler(req, res).catch((error) => fail(res, error));
    } catch (error) {
      fail(res, error);
    }
  };
}

/** Gives a run and the expected run, in the form in which they must be equal. */
function withoutIntendedDifferences(run, expected, way) {
  const ignored = way.adapter ? [...HEADERS, ...FASTIFY_NOTES] : [...HEADERS];
  const caught = expected.thrown.filter((each) => way.adapter && each.isFromHandler);
  const thrown = expected.thrown.filter((each) => !caught.includes(each));
  // An exception that reaches Node's parser also keeps the request from ending.
  if (caught.some((each) => each.kind === 'uncaughtException')) ignored.push('events');
  const strip = ({ answers, events, notes, thrown }) =>
    JSON.parse(JSON.stringify({ answers, events, notes, thrown }), (key, value) =>
      ignored.includes(key) ? undefined : value,
    );
  return [strip(run), strip({ ...expected, thrown })];
}

module.exports = { answeringFailures, isFromHandler, withoutIntendedDifferences };
