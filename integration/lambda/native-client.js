// Stands in for `rapid-client.node`, the one compiled file of AWS's clients. As there, `next` holds
// the event loop while it waits, and `done` and `error` block until they have posted.
const { execFileSync } = require('node:child_process');
const { request } = require('node:http');
const { text } = require('node:stream/consumers');
const { note } = require('./journal');

const urlOf = (path) =>
  `http://${process.env.AWS_LAMBDA_RUNTIME_API}/2018-06-01/runtime/invocation/${path}`;

function post(path, body) {
  note('answer');
  execFileSync(process.execPath, [__filename, path], { input: body });
}

exports.done = (id, body) => post(`${id}/response`, body);
exports.error = (id, body) => post(`${id}/error`, body);
exports.next = async () => {
  note('next');
  const res = await new Promise((resolve) =>
    request(urlOf('next'), { agent: false }, resolve).end(),
  );
  return { bodyJson: await text(res), headers: res.headers };
};

if (require.main === module) {
  const options = { method: 'POST', agent: false };
  process.stdin.pipe(request(urlOf(process.argv[2]), options, (res) => res.resume()));
}
