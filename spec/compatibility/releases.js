const JSON_LOGS = {
  json: {},
  ecs: { schema: 'ecs' },
  gcp: { schema: 'gcp' },
  datadog: { schema: 'datadog' },
};

/**
 * For each release: its commit; its topics, which are scripts in `<release>/program/`; and the logs
 * in `<release>/fixtures/stored/`, with the options that they were written under.
 */
const RELEASES = {
  0.1: {
    commit: '1db0280',
    topics: [
      'logging',
      'configuration',
      'values',
      'context',
      'units',
      'delivery',
      'adapters',
      'requests',
      'grpc',
      'propagation',
    ],
    logs: JSON_LOGS,
  },
  0.2: {
    commit: 'e3af851',
    topics: [
      'logging',
      'transports',
      'values',
      'context',
      'requests',
      'register',
      'fetch',
      'lambda',
      'socket.io',
      'nest',
      'command',
    ],
    logs: {
      ...JSON_LOGS,
      logfmt: { style: 'logfmt' },
      'logfmt-ecs': { style: 'logfmt', schema: 'ecs' },
      'logfmt-gcp': { style: 'logfmt', schema: 'gcp' },
      'logfmt-datadog': { style: 'logfmt', schema: 'datadog' },
      pretty: { style: 'pretty' },
    },
  },
};

module.exports = { JSON_LOGS, RELEASES };
