const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { describe, it } = require('node:test');
const transports = require('./transports');

const PATIENT = 60_000;
/** For a flush that is not expected to end. */
const BRIEF = 1000;
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** Starts the transport's service and an application. With `isDown`, the service has failed first. */
async function start(t, name, { isDown = false, status, options } = {}) {
  const service = await transports[name].service();
  const child = fork(join(__dirname, 'application.js'), {
    stdio: ['ignore', service.stdout ?? 'ignore', 'pipe', 'ipc'],
    env: { ...process.env, AWS_EC2_METADATA_DISABLED: 'true' },
  });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  t.after(() => (child.kill('SIGKILL'), service.stop()));
  const closed = once(child, 'close');
  const answer = () =>
    Promise.race([
      once(child, 'message').then(([message]) => message),
      closed.then(() => assert.fail(`it ended: ${stderr}`)),
    ]);
  const run = (...commands) => (child.send(commands), answer());
  await answer();
  const begin = () =>
    run(options ? ['start', name, service.place, options] : ['start', name, service.place]);
  // A file has to be made before the disk is full, and a server to be down before the first call.
  if (service.stdout) await begin();
  if (isDown) service.fail(child.pid, status);
  if (!service.stdout) await begin();
  return {
    run,
    recover: () => service.recover(child.pid),
    async finish(commands, timeoutMs = PATIENT) {
      const counts = await run(...commands, ['closeAndExit', timeoutMs]);
      await closed;
      return { counts, lines: await service.lines() };
    },
  };
}

/** The number of each line that arrived, once it is seen to have its own request ID and no secret. */
function numbersOf(lines) {
  const numbers = lines.map((line) => {
    const [, n] = /line (\d+) here/.exec(line);
    assert.deepEqual([...new Set(line.match(/request-\d+-id/g))], [`request-${n}-id`]);
    assert.doesNotMatch(line, /hunter2/);
    return Number(n);
  });
  return numbers.sort((a, b) => a - b);
}

const pick = ({ written, pending, dropped, faults }) => ({ written, pending, dropped, faults });
const allWritten = (written) => ({ written, pending: 0, dropped: 0, faults: [] });

for (const [name, { recovers = true, isBlind = false }] of Object.entries(transports)) {
  describe(name, { concurrency: 2, timeout: 2 * PATIENT }, () => {
    it('delivers a burst of 200 lines, each with its own request ID, by a flush', async (t) => {
      const app = await start(t, name);
      assert.deepEqual(pick(await app.run(['log', 0, 200], ['flush', PATIENT])), allWritten(200));
      assert.deepEqual(numbersOf((await app.finish([], 0)).lines), range(0, 200));
    });

    it('delivers every line by close(), when the process ends at once', async (t) => {
      const { counts, lines } = await (await start(t, name)).finish([['log', 0, 50]]);
      assert.deepEqual([pick(counts), numbersOf(lines)], [allWritten(50), range(0, 50)]);
    });

    it('delivers an error with its stack', async (t) => {
      const { lines } = await (await start(t, name)).finish([['fail']]);
      assert.match(lines.join('\n'), /declined.*chargeCard|chargeCard.*declined/s);
    });

    it('counts no line as written in an outage, and then goes on if it can', async (t) => {
      const app = await start(t, name, { isDown: true });
      const during = await app.run(['log', 0, 10], ['flush', BRIEF]);
      if (!isBlind) {
        assert.deepEqual([during.written, during.pending + during.dropped], [0, 10]);
        assert.notDeepEqual(during.faults, []);
      }
      await app.recover();
      const { counts, lines } = await app.finish([['log', 10, 20]]);
      const arrived = numbersOf(lines);
      assert.deepEqual(arrived, [...new Set(arrived)]);
      assert.deepEqual(
        arrived.filter((n) => n >= 10),
        recovers ? range(10, 20) : [],
      );
      if (!isBlind)
        assert.deepEqual([counts.written, counts.dropped], [arrived.length, 20 - arrived.length]);
    });
  });
}

describe('a transport that shows a failure in its own way', () => {
  it('winston-logstash gives up and silences itself, and its lines count as dropped', async (t) => {
    const app = await start(t, 'winston-logstash', { isDown: true, options: {} });
    await app.run(['log', 0, 10], ['flush', PATIENT]);
    const { counts } = await app.finish([['log', 10, 20]]);
    assert.deepEqual([counts.written, counts.dropped], [0, 20]);
    assert.match(counts.faults.join(), /OFFLINE/);
  });

  it('winston-loki keeps what is answered with 400, and its lines stay pending', async (t) => {
    const app = await start(t, 'winston-loki', { isDown: true, status: 400 });
    const { counts } = await app.finish([['log', 0, 50]], BRIEF);
    assert.deepEqual([counts.written, counts.pending], [0, 50]);
    assert.match(counts.faults.join(), /HTTP 400/);
  });

  it('winston-syslog gets the nearest level for one that it would refuse', async (t) => {
    const { counts, lines } = await (
      await start(t, 'winston-syslog')
    ).finish([
      ['level', 'http'],
      ['log', 0, 2, 'http'],
    ]);
    assert.deepEqual([pick(counts), numbersOf(lines)], [allWritten(2), [0, 1]]);
  });
});
