// Runs each scenario against one application without the package and with it, and compares all that
// the client and the application can see. The run without the package is the expected value.
//
// An application is `{ build, scenarios }`, and may have:
//   Client          its client, where that is not the one for HTTP/1
//   ways            its ways, where those are not `WAYS`
//   beforeRegister  what it loads ahead of `winston-scope/register`
//   group           the test file that runs it, where there are several
// A scenario has a handler, which is `answer` or `serve` (see frameworks.js), and may have:
//   ask             what the client does, where that is more than one GET
//   shows           what proves that the scenario did what it is named for, beyond `USUAL`
// summaries.js checks our summaries in the same runs, and lists what else the two may have.
const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { join } = require('node:path');
const { Http1Client } = require('./clients');
const { withoutIntendedDifferences } = require('./differences');
const { Signals } = require('./signals');
const { assertSummaries } = require('./summaries');

/** Only a run that hangs waits this long. */
const DEADLINE_MS = 10_000;
const START_DEADLINE_MS = 60_000;

const WITHOUT = { name: 'without the package' };
const WAYS = [
  { name: 'the adapter', adapter: 'first' },
  { name: 'register', register: true },
  { name: 'the adapter and register', adapter: 'first', register: true },
];
const USUAL = { status: 200, ending: 'complete', thrown: '' };

/** One application, set up in one way, in a process of its own. */
class ServerProcess {
  stderr = '';

  constructor(file, name, way) {
    this.child = fork(join(__dirname, 'server.js'), [file, name, JSON.stringify(way)], {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      // Otherwise Express answers with a stack trace, which has our frames in it.
      env: { ...process.env, NODE_ENV: 'production', LOG_LEVEL: 'info' },
    });
    this.child.stderr.on('data', (text) => (this.stderr = (this.stderr + text).slice(-2000)));
    this.exited = new Promise((resolve) => this.child.once('close', resolve));
    this.signals = new Signals(this.child);
    this.port = this.signals.wait('listening');
  }

  /** Gives what the client and the application saw. */
  async run(title, scenario, Client = Http1Client) {
    const { signals } = this;
    const port = await this.waitFor('the server to start', this.port, START_DEADLINE_MS);
    signals.forget();
    signals.send('begin', title);
    await this.waitFor('the scenario to begin', signals.wait('begun'));
    const client = new Client(port);
    try {
      const asked = scenario.ask ? scenario.ask(client, signals) : client.send();
      await this.waitFor('the answer', asked);
      signals.send('end');
      const report = await this.waitFor('the request to end', signals.wait('report'));
      return { answers: client.answers, ...report };
    } finally {
      client.close();
    }
  }

  waitFor(what, promise, ms = DEADLINE_MS) {
    let timer;
    const failure = new Promise((_resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`It hangs: waited ${ms} ms for ${what}.`)), ms);
      this.exited.then(() => reject(new Error(`The server exited.\n${this.stderr}`)));
    });
    return Promise.race([promise, failure]).finally(() => clearTimeout(timer));
  }

  stop() {
    this.child.kill('SIGKILL');
    return this.exited;
  }
}

/** Matches a part of `actual`. A pattern tests a value's text, and a list gives the choices. */
function assertHas(actual, wanted, path) {
  const message = `The scenario is not what it is named for: ${path} is ${JSON.stringify(actual)}.`;
  if (wanted instanceof RegExp) assert.ok(wanted.test(actual ?? ''), message);
  else if (Array.isArray(wanted)) assert.ok(wanted.includes(actual), message);
  else if (typeof wanted !== 'object') assert.equal(actual, wanted, message);
  else
    for (const key of Object.keys(wanted)) assertHas(actual?.[key], wanted[key], `${path}.${key}`);
}

/** A scenario that goes wrong in the same way on both sides would otherwise pass. */
function assertShows({ answers, notes, thrown }, shows) {
  // Libraries warn on some versions of Node only, so warnings are just compared.
  const uncaught = thrown.filter((each) => each.kind !== 'warning' && !each.isFromHandler);
  const facts = { ...answers.at(-1), notes, thrown: uncaught.map((each) => each.message).join() };
  assertHas(facts, { ...USUAL, ...shows }, 'run');
}

function assertSame(run, expected, way) {
  assert.deepEqual(...withoutIntendedDifferences(run, expected, way));
}

/** Makes every check, so that one failure hides no other. Ways that fail alike are listed together. */
async function assertAll(checks) {
  const waysByMessage = new Map();
  for (const { way, check } of checks) {
    try {
      await check();
    } catch ({ message }) {
      waysByMessage.set(message, new Set(waysByMessage.get(message)).add(way.name));
    }
  }
  const failures = [...waysByMessage].map(([text, ways]) => `[${[...ways].join('; ')}] ${text}`);
  if (failures.length > 0) throw new Error(failures.join('\n\n'));
}

/**
 * Declares a test for each scenario of each application that `file` exports. Packages are resolved
 * from `file`, so the same harness tests the checkout and an installed tarball.
 */
function testBothWays(file, { describe, it, after }, group) {
  for (const [name, application] of Object.entries(require(file))) {
    if (application.group !== group) continue;
    const ways = application.ways ?? WAYS;
    const servers = new Map();

    async function runIn(way, title) {
      if (!servers.has(way)) servers.set(way, new ServerProcess(file, name, way));
      const server = servers.get(way);
      try {
        return await server.run(title, application.scenarios[title], application.Client);
      } catch (error) {
        // What is left of this scenario must not reach the next one.
        servers.delete(way);
        await server.stop();
        throw error;
      }
    }

    describe(name, () => {
      after(() => Promise.all([...servers.values()].map((server) => server.stop())));

      for (const [title, scenario] of Object.entries(application.scenarios)) {
        it(title, async () => {
          const runs = new Map([WITHOUT, ...ways].map((way) => [way, runIn(way, title)]));
          await Promise.allSettled(runs.values());
          const expected = runs.get(WITHOUT);
          await assertAll([
            { way: WITHOUT, check: async () => assertShows(await expected, scenario.shows) },
          ]);
          const checks = ways.flatMap((way) => {
            const run = runs.get(way);
            return [
              { way, check: async () => assertSame(await run, await expected, way) },
              { way, check: async () => assertSummaries(await run, way, scenario, application) },
            ];
          });
          await assertAll(checks);
        });
      }
    });
  }
}

module.exports = { testBothWays, WAYS };
