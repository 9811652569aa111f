import start from '../../examples/system/start';
import { runCommand } from '../support/child';
import { readLines, scratch } from '../support/files';
import { range } from '../support/lines';
import { send } from '../support/net';

const ORDERS = 300;

describe('a gateway, a service and a queue worker under concurrent load', () => {
  let files, ids, lines;

  beforeAll(async () => {
    const system = await start(scratch());
    try {
      const answers = await Promise.all(
        range(ORDERS).map((n) => send(`${system.url}/checkout/${n}`, { method: 'POST' })),
      );
      expect(answers.map(({ status }) => status)).toEqual(Array(ORDERS).fill(201));
      ids = answers.map(({ id }) => id);
      await system.jobsFinished(ORDERS);
    } finally {
      await system.stop();
    }
    files = system.files;
    const all = files.flatMap(readLines);
    // Fastify's `app.log` writes this one, outside any request.
    const isStart = (line) => line.message.startsWith('Server listening');
    expect(all.filter(isStart).map((line) => line.request_id)).toEqual([undefined]);
    lines = all.filter((line) => !isStart(line));
  });

  it('give every line the right request ID and trace ID', () => {
    expect(lines).toHaveLength(ORDERS * 8);
    expect(new Set(lines.map((line) => line.trace_id)).size).toBe(ORDERS);
    for (const n of range(ORDERS)) {
      const own = lines.filter((line) => line.order_id === String(n));
      expect(own.map((line) => [line.request_id, line.trace_id])).toEqual(
        Array(8).fill([ids[n], own[0].trace_id]),
      );
    }
  });

  it('link each request into one tree', () => {
    for (const id of ids) {
      const closing = lines.filter((line) => line.request_id === id && line.log_type);
      const label = (line) => line && (line.name ?? line.service);
      const parentOf = ({ parent_span_id: parent }) =>
        closing.find((line) => line.span_id === parent || line.call_ids?.includes(parent));
      expect(
        Object.fromEntries(closing.map((line) => [label(line), label(parentOf(line)) ?? null])),
      ).toEqual({
        gateway: null,
        orders: 'gateway',
        'save order': 'orders',
        receipt: 'orders',
        'send mail': 'receipt',
      });
    }
  });

  it('are drawn by the trace command', async () => {
    const { stdout } = await runCommand(['trace', ids[13].slice(0, 8), ...files]);
    const bars = stdout.split('\n').filter((row) => row.includes('█'));
    expect(bars.map((row) => row.slice(31))).toEqual([
      'gateway: POST /checkout/13 201  order_id=13',
      '└─ orders: POST /orders/13 201',
      '   ├─ save order',
      '   └─ worker: job receipt failed',
      '      └─ send mail failed',
    ]);
    for (const text of ['checking out', 'receipt queued', 'rendering receipt', 'mailbox is full'])
      expect(stdout).toContain(text);
  });
});
