// Logs 200 lines and exits, with its batch and its way out given by the test.
const { configure, log } = require('winston-scope');

configure({ batch: process.env.BATCH === 'true', style: 'json' });
for (let n = 0; n < 200; n++) log.info('line', { n, pid: process.pid });
log.close().then(({ pending, dropped }) => process.exit(pending + dropped));
