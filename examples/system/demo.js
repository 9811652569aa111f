// Sends orders through the system, sums them up, and draws the one whose receipt fails.
// It needs redis-server.
const { execFileSync } = require('node:child_process');
const { mkdtempSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const start = require('./start');

async function main() {
  const folder = mkdtempSync(join(tmpdir(), 'winston-scope-'));
  const system = await start(folder);
  const ids = new Map();
  for (let order = 1; order <= 16; order++) {
    const response = await fetch(`${system.url}/checkout/${order}`, { method: 'POST' });
    await response.text();
    ids.set(order, response.headers.get('x-request-id'));
  }
  await system.jobsFinished(ids.size);
  await system.stop();
  const command = join(__dirname, '../../dist/cli/main.js');
  for (const args of [['stats'], ['trace', ids.get(13)]]) {
    execFileSync(process.execPath, [command, ...args, ...system.files], { stdio: 'inherit' });
    console.log();
  }
  console.log(`The logs are in ${folder}`);
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
