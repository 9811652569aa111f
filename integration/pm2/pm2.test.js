const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { after, it } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');

const home = mkdtempSync(join(tmpdir(), 'winston-scope-pm2-'));
// Without this file and these variables, PM2 asks its makers' server for the newest version.
writeFileSync(join(home, 'touch'), '');
const env = {
  ...process.env,
  PM2_HOME: home,
  PM2_DISABLE_VERSION_CHECK: 'true',
  PM2_DISCRETE_MODE: 'true',
};
delete env.NODE_TEST_CONTEXT;

async function pm2(args, more = {}) {
  const command = [require.resolve('pm2/bin/pm2'), ...args];
  return (await promisify(execFile)(process.execPath, command, { env: { ...env, ...more } }))
    .stdout;
}

after(async () => {
  await pm2(['kill']);
  rmSync(home, { recursive: true });
});

for (const [mode, flags, processes] of [
  ['fork', [], 1],
  ['cluster', ['--instances', '2', '--merge-logs'], 2],
]) {
  for (const batch of [false, true]) {
    it(
      `PM2 in ${mode} mode has every line in its file, with batch ${batch}`,
      { timeout: 60_000 },
      async () => {
        const name = `${mode}-${batch}`;
        const file = join(home, `${name}.log`);
        const script = join(__dirname, 'application.js');
        await pm2(
          ['start', script, '--name', name, '--no-autorestart', '--output', file, ...flags],
          { BATCH: String(batch) },
        );
        // PM2's command has no way to wait for an application's end.
        const states = async () =>
          JSON.parse(await pm2(['jlist']))
            .filter((app) => app.name === name)
            .map((app) => app.pm2_env);
        while ((await states()).some(({ status }) => status !== 'stopped')) await sleep(100);

        const lines = readFileSync(file, 'utf8')
          .trim()
          .split('\n')
          .filter(Boolean)
          .map((row) => JSON.parse(row));
        const pids = [...new Set(lines.map(({ pid }) => pid))];
        const all = Array.from({ length: 200 }, (_, n) => n);
        assert.deepEqual(
          pids.map((pid) => lines.filter((line) => line.pid === pid).map(({ n }) => n)),
          Array(processes).fill(all),
        );
        assert.deepEqual(
          (await states()).map((state) => state.exit_code),
          Array(processes).fill(0),
        );
      },
    );
  }
}
