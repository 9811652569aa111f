const { spawn } = require('node:child_process');
const { EventEmitter, once } = require('node:events');
const { createInterface } = require('node:readline');

const env = {
  ...process.env,
  NODE_TEST_CONTEXT: undefined,
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
};

/** Starts a program that lives as long as the test, and collects its lines. */
function start(t, command, args, { cwd = __dirname, ...more } = {}) {
  const child = spawn(command, args, { cwd, env: { ...env, ...more } });
  const [lines, events] = [[], new EventEmitter()];
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  createInterface(child.stdout).on('line', (text) =>
    events.emit('line', lines.push(text.startsWith('{') ? JSON.parse(text) : { text })),
  );
  const closed = once(child, 'close');
  t.after(() => (child.kill('SIGKILL'), closed));
  const ended = closed.then(() => Promise.reject(new Error(`it ended: ${said}`)));
  ended.catch(() => {});
  async function waitFor(matches, count = 1) {
    while (lines.filter(matches).length < count) await Promise.race([once(events, 'line'), ended]);
    return lines.filter(matches);
  }
  /** For a program that logs its `port`. */
  const origin = async () => `http://127.0.0.1:${(await waitFor((line) => line.port))[0].port}`;
  return { lines, waitFor, origin, stderr: () => said };
}

const ask = (url, id, init) => fetch(url, { headers: { 'x-request-id': id }, ...init });
const isSummary = (line) => line.log_type === 'access' || line.log_type === 'job';

module.exports = { ask, env, isSummary, start };
