// Starts one of AWS's runtime clients, as the `bootstrap` file of a Lambda image does.
const Module = require('node:module');
const nativeClient = require('./native-client');

const load = Module._load;
Module._load = function (name, ...rest) {
  return name === './rapid-client.node' ? nativeClient : load.call(this, name, ...rest);
};

const { CLIENT, LAMBDA_TASK_ROOT, _HANDLER } = process.env;
if (CLIENT === '3') import('aws-lambda-ric3').then(({ run }) => run(LAMBDA_TASK_ROOT, _HANDLER));
else import('aws-lambda-ric4');
