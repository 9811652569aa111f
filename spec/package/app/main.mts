import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { PassThrough } from 'node:stream';
import express from 'express';
import winston from 'winston';
import { bind, context, log } from 'winston-scope';
import { requestContext } from 'winston-scope/express';
import { propagate } from 'winston-scope/propagation';

declare module 'winston-scope' {
  interface Fields {
    order_id: string;
  }
}

// @ts-expect-error The augmentation reaches the installed types.
export const wrong = () => bind({ order_id: 7 });

async function main() {
  const stream = new PassThrough();
  log.add(new winston.transports.Stream({ stream }));
  propagate({ to: ['127.0.0.1'] });

  const app = express();
  app.use(requestContext({ sortableIds: true }));
  app.get('/orders/:id', async (req, res) => {
    bind(context.current(), { order_id: req.params.id });
    await Promise.resolve();
    log.info('cache miss');
    res.end();
  });

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/orders/7`;
  await context.run({ request_id: 'from-the-check' }, () => fetch(url));
  await once(server.close(), 'close');
  await log.flush();
  log.info(
    'the transport got %d lines',
    String(stream.read(stream.readableLength)).trim().split('\n').length,
  );
}

main();
