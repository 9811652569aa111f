// Runs each scenario on winston and on winston-scope, and expects the same outcome from both.
// A scenario is a function in scenarios/. It is given the things that run.js lists, and may return
// a value, which is compared too. The differences that we intend are in differences.js.
const assert = require('node:assert/strict');
const { OTHER_OUTCOMES, withoutIntendedDifferences } = require('./differences');
const { runHere, runInChild } = require('./run');

/** Each file of scenarios, with the ways in which it gets our logger. */
const IN_THIS_PROCESS = {
  options: ['createLogger', 'configure'],
  levels: ['createLogger', 'configure'],
  formats: ['createLogger', 'configure'],
  calls: ['createLogger', 'configure'],
  members: ['createLogger', 'log.winston'],
};
const IN_A_CHILD = {
  crashes: ['createLogger', 'configure'],
  endings: ['createLogger', 'log.winston'],
};

const scenariosIn = (file) => Object.entries(require(`./scenarios/${file}`));

function assertSame(winston, ours, version) {
  const { expected, actual } = withoutIntendedDifferences(winston, ours, version);
  // The round trip drops prototypes, which differ between Jest's realm and Node's.
  const plain = (outcome) => JSON.parse(JSON.stringify(outcome));
  assert.deepEqual(plain(actual), plain(expected));
}

/** winston waits three seconds before it exits at a crash, so a file's children run together. */
function startChildren(caller, file, ways) {
  const outcomes = {};
  for (const [name] of scenariosIn(file)) {
    outcomes[name] = {};
    for (const way of ['winston', ...ways]) {
      outcomes[name][way] = runInChild(caller, file, name, way);
    }
  }
  return outcomes;
}

/**
 * Declares the tests. `load` is the caller's `require` and `caller` is its file name, so the
 * caller's folder decides which winston is tested.
 */
function compareWithWinston(load, caller, { describe, it }) {
  const { version } = load('winston');
  for (const [file, ways] of Object.entries(IN_THIS_PROCESS)) {
    describe(file, () => {
      for (const [name, scenario] of scenariosIn(file)) {
        for (const way of ways) {
          it(`${name} (${way})`, async () => {
            const winston = await runHere(load, scenario, 'winston');
            const ours = await runHere(load, scenario, way);
            const other = way === 'log.winston' ? undefined : OTHER_OUTCOMES[name];
            if (!other) return assertSame(winston, ours, version);
            assert.match(JSON.stringify(ours), other);
            assert.doesNotMatch(JSON.stringify(winston), other);
          });
        }
      }
    });
  }
  for (const [file, ways] of Object.entries(IN_A_CHILD)) {
    describe(file, () => {
      let outcomes;
      for (const [name] of scenariosIn(file)) {
        for (const way of ways) {
          it(`${name} (${way})`, async () => {
            outcomes ??= startChildren(caller, file, ways);
            assertSame(await outcomes[name].winston, await outcomes[name][way], version);
          });
        }
      }
    });
  }
}

module.exports = { compareWithWinston };
