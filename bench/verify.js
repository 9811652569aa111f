const { createReadStream } = require('node:fs');

// What other loggers call the same things. LogTape's category is a field that it cannot leave out.
const NAMES = {
  time: 'timestamp',
  '@timestamp': 'timestamp',
  msg: 'message',
  type: 'name',
  logger: '',
};

function namesIn(value, prefix = '') {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    // With one child, pino-http has the request's fields under `req`.
    if (key === 'req') return namesIn(inner, prefix);
    const name = NAMES[key] ?? key;
    return name ? [prefix + name, ...namesIn(inner, `${prefix}${name}.`)] : [];
  });
}

/** Throws unless a file has that many lines. Gives their number and the fields in the first ones. */
module.exports = async function verify(file, expected) {
  let count = 0;
  let start;
  for await (const chunk of createReadStream(file, { highWaterMark: 2 ** 20 })) {
    start ??= chunk.toString();
    for (let at = chunk.indexOf(10); at !== -1; at = chunk.indexOf(10, at + 1)) count++;
  }
  if (count !== expected) throw new Error(`${file} has ${count} lines, not ${expected}`);
  const shapes = start
    .split('\n')
    .slice(0, -1)
    .map((row) => namesIn(JSON.parse(row)).sort().join(' '));
  return `${count} lines of: ${[...new Set(shapes)].sort().join(' | ')}`;
};
