const sinon = require('sinon');
const check = require('./under-fake-timers');

const TIMERS = ['setTimeout', 'setImmediate', 'setInterval', 'queueMicrotask', 'performance'];

// A check that never settles must not pass.
process.exitCode = 1;
check({
  fake: () => sinon.useFakeTimers(),
  fakeAllButTicks: () => sinon.useFakeTimers({ toFake: TIMERS }),
  restore: () => sinon.restore(),
}).then(() => (process.exitCode = 0));
