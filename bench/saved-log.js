const { appendFileSync, existsSync } = require('node:fs');
const { join } = require('node:path');
const { context } = require('./workloads').usual();

/** Writes a log of about that size, once. One request in it has the ID `wanted`. */
module.exports = function savedLog(folder, megabytes) {
  const path = join(folder, `${megabytes}.log`);
  const line = (fields) =>
    `${JSON.stringify({ timestamp: new Date(), level: 'info', message: 'cache miss', ...fields, order_id: 'A-1042', attempt: 1, cached: false })}\n`;
  const summary = (n) => ({
    message: 'request completed',
    ...context(n),
    log_type: 'access',
    route: `/orders/${n % 20}/:id`,
    status_code: 200,
    outcome: 'ok',
    duration_ms: (n * 7919) % 1000,
  });
  const request = (n) => line(context(n)).repeat(9) + line(summary(n));
  if (!existsSync(path)) {
    for (let n = 0, written = 0; written < megabytes * 1e6;) {
      const block = Array.from({ length: 400 }, () => request(n++)).join('');
      appendFileSync(path, block);
      written += block.length;
    }
    appendFileSync(path, line({ request_id: 'wanted', trace_id: 'its-trace' }));
  }
  return { path, megabytes };
};
