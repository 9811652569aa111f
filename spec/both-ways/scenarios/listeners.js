// Listeners on the request and the response, in the request's own context and in a child of it.
const ADDERS = ['on', 'addListener', 'once', 'prependListener', 'prependOnceListener'];

const directly = (fn) => fn();
const CONTEXTS = {
  "the request's context": () => directly,
  'context.run': ({ inRun }) => inRun,
  'a span': ({ inSpan }) => inSpan,
};

/** Calls `fn` for each way to add a listener, on each of the two emitters. */
function forEachAdder({ req, res }, fn) {
  for (const [side, emitter] of Object.entries({ req, res }))
    for (const adder of ADDERS) fn(emitter, adder, `${side}.${adder}`);
}

function addAndRemove(tools, whereAdded, whereRemoved) {
  const { res, note } = tools;
  forEachAdder(tools, (emitter, adder, name) => {
    const listener = () => note('called after off', name);
    const before = emitter.listenerCount('close');
    const state = () => ({
      added: emitter.listenerCount('close') - before,
      counted: emitter.listenerCount('close', listener),
      isListed: emitter.listeners('close').includes(listener),
    });
    whereAdded(() => note(name, emitter[adder]('close', listener) === emitter));
    note(name, state());
    whereRemoved(() => note(name, emitter.off('close', listener) === emitter));
    note(name, state());
  });
  res.end('hello');
}

function addAndEmit(tools, whereAdded) {
  const { req, res, note } = tools;
  forEachAdder(tools, (emitter, adder, name) => {
    function listener(...args) {
      note('calls', `${name}(${args}) on ${this === emitter ? 'its emitter' : 'another object'}`);
    }
    whereAdded(() => emitter[adder]('ping', listener).once('close', () => note('closed', name)));
  });
  for (const emitter of [req, res]) {
    emitter.emit('ping', 1, 2);
    emitter.emit('ping', 3);
    note('left', emitter.listenerCount('ping'));
    note('left', emitter.removeAllListeners('ping').listenerCount('ping'));
  }
  res.end('hello');
}

function addTwice({ res, note }, whereAdded) {
  const listener = (round) => note('calls', round);
  for (const event of ['newListener', 'removeListener'])
    res.on(event, (name, given) => name === 'ping' && note(event, given === listener));
  res.on('ping', listener);
  whereAdded(() => res.on('ping', listener).once('ping', listener));
  for (const round of [1, 2, 3]) res.off('ping', listener).emit('ping', round);
  res.end('hello');
}

const REMOVED = { notes: { 'called after off': undefined, 'res.once': /true/ } };

for (const [place, contextOf] of Object.entries(CONTEXTS)) {
  exports[`listeners that are added and removed in ${place}`] = {
    serve: (tools) => addAndRemove(tools, contextOf(tools), contextOf(tools)),
    shows: REMOVED,
  };
  exports[`listeners that are added in ${place}, and called`] = {
    serve: (tools) => addAndEmit(tools, contextOf(tools)),
    shows: { notes: { calls: /res\.once\(1,2\)/, closed: /res\.once/ } },
  };
  exports[`one listener that is added again in ${place}`] = {
    serve: (tools) => addTwice(tools, contextOf(tools)),
    shows: { notes: { calls: /1/ } },
  };
}

exports['listeners that are added in a span, and removed outside it'] = {
  serve: (tools) => addAndRemove(tools, tools.inSpan, directly),
  shows: REMOVED,
};
exports['listeners that are removed in a span, and were added before it'] = {
  serve: (tools) => addAndRemove(tools, directly, tools.inSpan),
  shows: REMOVED,
};
