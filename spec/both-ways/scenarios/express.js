// What Express adds to a request and a response.
const { LARGE, readInTwoSteps } = require('./steps');

module.exports = {
  'req.next is the next that a handler is given': {
    serve({ express, req, res, next, note }) {
      // Inside a route, `next` is the route's own, so this takes a middleware.
      const router = express.Router();
      router.use((inner, _res, innerNext) => {
        note('is next', inner.next === innerNext);
        res.end('hello');
      });
      router(req, res, next);
    },
    shows: { notes: { 'is next': /true/ } },
  },
  'what a mounted router sees of the request': {
    serve({ express, req, res, next }) {
      const inner = express.Router({ mergeParams: true }).get('/', () => {
        const { baseUrl, url, originalUrl, params, route } = req;
        res.json({ baseUrl, url, originalUrl, params, route: route.path });
      });
      express.Router().use('/:section', inner)(req, res, next);
    },
    shows: { body: /"section":"orders"/ },
  },
  'methods that are overridden on app.response': {
    serve({ req, res, note }) {
      const overrides = req.app.response;
      for (const method of ['writeHead', 'write', 'end']) {
        const original = overrides[method];
        res.once('close', () => delete overrides[method]);
        overrides[method] = function (...args) {
          note('overrides', method);
          return original.apply(this, args);
        };
      }
      res.write('hel');
      res.end('lo');
    },
    shows: { notes: { overrides: /end/ } },
  },
  "methods that are overridden on a sub-application's response": {
    serve({ express, req, res, next, note }) {
      const inner = express();
      const { end } = inner.response;
      inner.response.end = function (...args) {
        note('overrides', 'end');
        return end.apply(this, args);
      };
      inner.use(() => res.send('hello'))(req, res, next);
    },
    shows: { notes: { overrides: /end/ } },
  },
  'res.redirect': { serve: ({ res }) => res.redirect(301, '/login'), shows: { status: 301 } },
  'res.sendFile': {
    serve: ({ res }) => res.sendFile('express.js', { root: __dirname }),
    shows: { body: /bytes/ },
  },
  'res.sendFile of a missing file': {
    serve: ({ res }) => res.sendFile('missing.txt', { root: __dirname }),
    shows: { status: 404 },
  },
  'res.render of a missing view': {
    serve({ req, res }) {
      req.app.engine('txt', () => undefined);
      res.render('missing.txt');
    },
    caught: /Failed to lookup view/,
    shows: { status: 500 },
  },
  'a param callback that fails': {
    serve({ express, req, res, next }) {
      const router = express.Router();
      router.param('section', (_req, _res, done) => done(new Error('no such section')));
      router.get('/:section', () => res.end())(req, res, next);
    },
    caught: /no such section/,
    shows: { status: 500 },
  },
  'next("route")': { serve: ({ next }) => next('route'), shows: { status: 404 } },
  'next(error) after the head': {
    async serve({ res, next, signals }) {
      res.write(LARGE);
      await signals.wait('has read');
      next(new Error('out of stock'));
    },
    ask: readInTwoSteps,
    caught: /out of stock/,
    shows: { ending: 'broken' },
  },
};
