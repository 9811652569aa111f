// Each tested transport: how an application makes it, and the service that it writes to.
// `recovers: false` marks one that never writes again after an outage, under plain winston too, and
// `isBlind` one that gives no sign of a failure.
const { createWriteStream } = require('node:fs');
const { decode } = require('@msgpack/msgpack');
const { format, transports } = require('winston');
const { onDisk, overHttp, overTcp, rowsOf } = require('./services');

const host = '127.0.0.1';

module.exports = {
  Console: { service: onDisk, create: () => new transports.Console() },
  File: {
    service: onDisk,
    create: ({ filename }) => new transports.File({ filename }),
    recovers: false,
  },
  Stream: {
    service: onDisk,
    create: ({ filename }) => new transports.Stream({ stream: createWriteStream(filename) }),
    recovers: false,
  },
  Http: {
    service: overHttp((body) => [String(body)]),
    create: ({ port }) => new transports.Http({ host, port }),
  },
  'winston-daily-rotate-file': {
    service: onDisk,
    create: ({ filename }) => new (require('winston-daily-rotate-file'))({ filename }),
    recovers: false,
  },
  'winston-loki': {
    service: overHttp((body) =>
      JSON.parse(body).streams.flatMap(({ values }) => values.map(([, row]) => row)),
    ),
    create: ({ url }) =>
      new (require('winston-loki'))({ host: url, json: true, gracefulShutdown: false }),
  },
  'winston-elasticsearch': {
    service: overHttp((body, req) =>
      req.url.startsWith('/_bulk') ? rowsOf(body).filter((_row, at) => at % 2) : [],
    ),
    create: ({ url }) =>
      new (require('winston-elasticsearch').ElasticsearchTransport)({
        clientOpts: { node: url, maxRetries: 0 },
      }),
  },
  'winston-cloudwatch': {
    service: overHttp(
      (body) => JSON.parse(body).logEvents?.map(({ message }) => message) ?? [],
      () => ({ logStreams: [{ logStreamName: 'stream' }] }),
    ),
    create: ({ url }) =>
      new (require('winston-cloudwatch'))({
        logGroupName: 'group',
        logStreamName: 'stream',
        jsonMessage: true,
        errorHandler() {},
        awsOptions: {
          endpoint: url,
          region: 'eu-west-1',
          defaultsMode: 'standard',
          maxAttempts: 1,
          credentials: { accessKeyId: 'test', secretAccessKey: 'test' },
        },
      }),
  },
  'datadog-winston': {
    service: overHttp((body) => [String(body)]),
    // It has no option for its address.
    create: ({ url }) =>
      Object.assign(new (require('datadog-winston'))({ apiKey: 'test' }), { api: url }),
    isBlind: true,
  },
  '@logtail/winston': {
    service: overHttp((body) => decode(body)),
    create: ({ url }) =>
      new (require('@logtail/winston').LogtailTransport)(
        new (require('@logtail/node').Logtail)('test', { endpoint: url, ignoreExceptions: true }),
      ),
  },
  '@axiomhq/winston': {
    service: overHttp(rowsOf, (lines) => ({ ingested: lines.length, failed: 0 })),
    create: ({ url }) =>
      new (require('@axiomhq/winston').WinstonTransport)({
        url,
        token: 'xaat-test',
        dataset: 'logs',
        onError() {},
      }),
  },
  'winston-papertrail': {
    service: overTcp,
    create: ({ port }) =>
      new (require('winston-papertrail').Papertrail)({
        host,
        port,
        disableTls: true,
        inlineMeta: true,
      }),
  },
  'winston-logstash': {
    service: overTcp,
    create: ({ port }, options = { max_connect_retries: -1 }) =>
      new (require('winston-logstash/lib/winston-logstash-latest'))({ host, port, ...options }),
  },
  'winston-syslog': {
    service: overTcp,
    create: ({ port }) =>
      new (require('winston-syslog').Syslog)({
        host,
        port,
        protocol: 'tcp4',
        eol: '\n',
        format: format.json(),
      }),
  },
  '@datalust/winston-seq': {
    service: overHttp((body) => JSON.parse(body).Events),
    create: async ({ url }) =>
      new (await import('@datalust/winston-seq')).SeqTransport({
        serverUrl: url,
        retryDelay: 50,
        onError() {},
      }),
  },
  'winston-transport-sentry-node': {
    service: overHttp((body) => rowsOf(body).filter((row) => row.includes('"extra"'))),
    create: ({ port }) =>
      new (require('winston-transport-sentry-node').default)({
        sentry: {
          dsn: `http://test@${host}:${port}/1`,
          defaultIntegrations: false,
          sendClientReports: false,
        },
      }),
  },
};
