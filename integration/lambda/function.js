// The function that the client loads: one scenario's handler, with or without the package.
const { note } = require('./journal');
const { scenarios } = require('./scenarios');

function loadWrapper() {
  const { Transport } = require('winston');
  const { configure } = require('winston-scope');
  const slow = new Transport({
    log(info, written) {
      setTimeout(() => {
        note('transport wrote', { message: info.message });
        written();
      }, 5);
    },
  });
  configure({ output: false, transports: [slow], onLine: (line) => note('line', { line }) });
  return require('winston-scope/lambda').requestContext;
}

const wrap = process.env.WRAPPED === 'true' ? loadWrapper() : (handler) => handler;
exports.handler = scenarios[process.env.SCENARIO].create(wrap);
