const { setImmediate: tick } = require('node:timers/promises');
const { annotate, bind, context, createLogger, job, log, span, summary } = require('winston-scope');
const { HIDDEN, INBOUND, fail, show, thrownBy, topic } = require('../../stage');

async function jobsAndSpans() {
  show(
    'job',
    job('synchronous', () => 21),
  );
  const result = await job('import', { fields: { file: 'orders.csv' } }, async () => {
    log.info('started');
    const rows = await span('read', async () => {
      bind({ part: 1 });
      await tick();
      return span('parse', () => 3);
    });
    bind({ rows });
    summary.bind({ source: 'ftp', token: HIDDEN });
    summary.count('queries');
    summary.count('queries', 2);
    summary.note('stale cache');
    summary.error(new Error('handled'));
    return 'done';
  });
  show('async job', result);
  job('own level', () => summary.level('warn'));
  const error = await thrownBy(() =>
    job('failing', () => span('step', async () => fail('bad price'))),
  );
  show('rethrown', error.message);
}

function caps() {
  const onSummary = ({ notes, errors }) =>
    show('caps', [notes[49], notes.includes('note 51'), errors[9].message, errors[10]?.message]);
  job('caps', { logger: createLogger({ output: false }), onSummary }, () => {
    for (let n = 1; n <= 51; n++) summary.note(`note ${n}`);
    for (let n = 1; n <= 11; n++) summary.error(new Error(`error ${n}`));
  });
}

async function origins() {
  const error = await thrownBy(() =>
    context.run({ row: 17 }, () => {
      throw annotate(new Error('bad price'), { sku: 'B-1' });
    }),
  );
  log.error('import failed', error);
  log.error('as a cause', new Error('gave up', { cause: error }));
  show('the error is unchanged', Object.keys(error));
}

async function options() {
  const detail = () => log.debug('detail');
  job('logLevel', { logLevel: 'debug' }, detail);
  job('idHeader', { idHeader: 'x-correlation-id', from: { 'x-correlation-id': 'c-1' } }, detail);
  job('generateId', { generateId: () => 'mine-1' }, detail);
  job('sortableIds', { sortableIds: true }, detail);
  job(
    'baggage',
    { from: { ...INBOUND, baggage: `tenant=acme,plan=${HIDDEN}` }, baggage: ['tenant'] },
    detail,
  );
  job('logger', { logger: createLogger({ service: 'billing' }) }, () => log.info('routed'));

  const own = { child: () => own };
  for (const level of ['error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'])
    own[level] = (...args) => show(`own logger's ${level}`, args);
  job('own logger', { logger: own }, () => log.warn('routed', { password: HIDDEN }));

  job('debugOnError, ok', { debugOnError: true }, detail);
  job('debugOnError, logged', { debugOnError: true }, () => [detail(), log.error('trouble')]);
  await thrownBy(() =>
    job('debugOnError, thrown', { debugOnError: true }, () => [detail(), fail('no')]),
  );
  const onLine = (line) => line.log_type && show('debug_lines_dropped', line.debug_lines_dropped);
  await thrownBy(() =>
    job(
      'debugOnError, full',
      { debugOnError: true, logger: createLogger({ output: false, onLine }) },
      () => {
        for (let n = 0; n < 103; n++) detail();
        fail('no');
      },
    ),
  );

  job(
    'left out',
    { summarySampleRate: 0, slowMs: 3_600_000, onSummary: (line) => show('onSummary', line) },
    detail,
  );
  await thrownBy(() => job('failed, so kept', { summarySampleRate: 0 }, () => fail('no')));
  await job('slow, so kept', { summarySampleRate: 0, slowMs: 0 }, () => tick());
  // Services on different releases must keep the same traces.
  for (const digit of '123456789abc') {
    const from = {
      'x-request-id': digit,
      traceparent: `00-${digit.repeat(31)}0-${'1'.repeat(16)}-01`,
    };
    job('half', { from, summarySampleRate: 0.5 }, detail);
  }
  for (const name of ['loud', 'usual'])
    job(name, { summaryLevel: (line) => (line.name === 'loud' ? 'warn' : undefined) }, detail);
}

topic(async () => {
  await jobsAndSpans();
  caps();
  await origins();
  await options();
});
