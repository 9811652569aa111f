// What happens inside a sandbox, in order. It is written at once, so that a crash loses none of it.
const { writeSync } = require('node:fs');

exports.note = (what, details) => writeSync(3, `${JSON.stringify({ what, ...details })}\n`);
