require('reflect-metadata');
const { Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { transports } = require('winston');
const { configure, log } = require('winston-scope');
const { RequestContextModule } = require('winston-scope/nest');

configure({ output: false, transports: new transports.File({ filename: process.argv[2] }) });

function moduleThatLogs(imports) {
  class Logging {
    onApplicationShutdown() {
      for (let n = 0; n < 500; n++) log.info('shutting down');
    }
  }
  Module({ imports })(Logging);
  return Logging;
}

const deep = moduleThatLogs([moduleThatLogs([])]);
const root = moduleThatLogs([deep, RequestContextModule.forRoot()]);
NestFactory.create(root, { logger: false }).then(async (app) => {
  await app.enableShutdownHooks().listen(0, '127.0.0.1');
  process.kill(process.pid, 'SIGTERM');
});
