import { context, job, span } from 'winston-scope';
import { inject, sortableId, timeOfId } from 'winston-scope/propagation';
import { runScript } from '../support/child';
import { range, watchLog } from '../support/lines';
import { PARENT, TRACE } from '../support/net';

const asBuffers = (carrier) =>
  Object.fromEntries(
    Object.entries(carrier).map(([name, value]) => [name.toUpperCase(), Buffer.from(value)]),
  );
const throughJson = (value) => JSON.parse(JSON.stringify(value));
const wrapEach = (wrap) => (carrier) =>
  Object.fromEntries(Object.entries(carrier).map(([name, value]) => [name, wrap(value)]));
const asList = (wrap) => (carrier) =>
  Object.entries(carrier).map(([name, value]) => ({ [name]: wrap(value) }));
const base64 = (text) => Buffer.from(text).toString('base64');
const continues = (caller) => ({
  request_id: caller.request_id,
  trace_id: caller.trace_id,
  parent_span_id: caller.call_ids[0],
});

describe('a job continues from inject()', () => {
  it.each([
    ['JSON', throughJson],
    ['message headers', asBuffers],
    ['message headers and then JSON', (carrier) => throughJson(asBuffers(carrier))],
    ['Headers', (carrier) => new Headers(carrier)],
    ['a Map', (carrier) => new Map(Object.entries(carrier))],
    ["node-rdkafka's list", asList((text) => Buffer.from(text))],
    ['such a list with gaps', (carrier) => [null, { empty: null }, ...asList(String)(carrier)]],
    ["Lambda's Kafka event", asList((text) => [...Buffer.from(text)])],
    ["Lambda's SQS event", wrapEach((text) => ({ stringValue: text, binaryValue: null }))],
    [
      "Lambda's SQS event, as binary",
      wrapEach((text) => ({ stringValue: null, binaryValue: base64(text) })),
    ],
    ['SNS', wrapEach((text) => ({ Type: 'String', Value: text }))],
    ['SNS, as binary', wrapEach((text) => ({ Type: 'Binary', Value: base64(text) }))],
  ])('after a trip through %s', (_trip, travel) => {
    const { lines } = watchLog();
    job('consumer', { from: travel(job('producer', () => inject())) }, () => undefined);
    expect(lines()[1]).toMatchObject(continues(lines()[0]));
  });

  it('in a worker thread, and in a child process', async () => {
    const { lines } = await runScript(`
      const child = (from) => "require('winston-scope').job('child', { from: " + from + " }, () => {})";
      job('parent', () => {
        new (require('worker_threads').Worker)(child("require('worker_threads').workerData"), { eval: true, workerData: inject() });
        const env = { ...process.env, ...inject({ as: 'env' }) };
        require('child_process').execFileSync(process.execPath, ['-e', child('process.env')], { env, stdio: 'inherit' });
      });
      function inject(options) { return require('winston-scope/propagation').inject(options); }`);
    const parent = lines().find((line) => line.name === 'parent');
    const children = lines().filter((line) => line.name === 'child');
    expect(children.map((line) => [line.request_id, line.trace_id])).toEqual(
      Array(2).fill([parent.request_id, parent.trace_id]),
    );
    expect(children.map((line) => line.parent_span_id).sort()).toEqual(parent.call_ids.sort());
  });

  it('from a carrier that has waited in a queue since the first release, however old its ID', () => {
    const { last } = watchLog();
    const from = JSON.parse(
      `{"x-request-id":"req_01h455vb4pex5vsknk084sn02q","traceparent":"00-${TRACE}-${PARENT}-03"}`,
    );
    job('j', { from, sortableIds: true }, () => undefined);
    expect(last()).toMatchObject({
      request_id: from['x-request-id'],
      trace_id: TRACE,
      parent_span_id: PARENT,
    });
  });
});

it.each([[7], ['text'], [[[], [7, 7], 7]], [{ traceparent: { Type: 'Binary', Value: 7 } }]])(
  'a job from %j gets new IDs',
  (from) => {
    const { last } = watchLog();
    job('j', { from }, () => undefined);
    expect(last()).toMatchObject({ outcome: 'ok', trace_id: expect.any(String) });
    expect(last()).not.toHaveProperty('parent_span_id');
  },
);

describe('inject', () => {
  it('has a fresh parent each call, noted on the nearest closing line up to a cap', () => {
    const { lines } = watchLog();
    job('j', () => [span('s', () => inject()), range(102).map(() => inject())]);
    expect(lines().map((line) => new Set(line.call_ids).size)).toEqual([1, 101]);
    expect(lines()[1].call_ids.at(-1)).toBe('[Truncated: 2 more]');
  });

  it('names the request ID as it is told to', () => {
    watchLog();
    expect(Object.keys(job('j', () => inject({ idHeader: 'X-Correlation-Id' })))).toEqual([
      'x-correlation-id',
      'traceparent',
    ]);
    expect(Object.keys(job('j', () => inject({ as: 'env' })))).toEqual([
      'X_REQUEST_ID',
      'TRACEPARENT',
    ]);
  });

  it('is empty where there are no valid IDs', () => {
    expect([inject(), context.run({ request_id: 'a\nb', trace_id: 'x' }, () => inject())]).toEqual([
      {},
      {},
    ]);
  });
});

it('sortable IDs sort by time, and tell it', () => {
  const before = Date.now();
  const ids = range(100).map(sortableId);
  expect(ids.toSorted()).toEqual(ids);
  expect(timeOfId(ids[0]).getTime()).toBeGreaterThanOrEqual(before);
  expect(timeOfId('req_01h455vb4pex5vsknk084sn02q').toISOString()).toBe('2023-06-30T03:34:18.518Z');
  expect([timeOfId(`req_${'0'.repeat(26)}`).getTime(), timeOfId('other')]).toEqual([0, undefined]);
});
