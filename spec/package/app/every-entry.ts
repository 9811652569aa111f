// The entry points whose types need no framework, for the oldest compilers that are supported.
import { bind, context, createLogger, log } from 'winston-scope';
import { requestContext } from 'winston-scope/express';

export * as fetch from 'winston-scope/fetch';
export * as http from 'winston-scope/http';
export * as koa from 'winston-scope/koa';
export * as lambda from 'winston-scope/lambda';
export * as next from 'winston-scope/next';
export * as propagation from 'winston-scope/propagation';
export * as socketIo from 'winston-scope/socket.io';
export * as testing from 'winston-scope/testing';

declare module 'winston-scope' {
  interface Fields {
    order_id: string;
  }
}

export const orderId: string | undefined = context.current().fields.order_id;
requestContext({ skip: (req) => req.url === '/health' });
createLogger({ levels: { error: 0, success: 1 } }).success('m');
log.defaultMeta = { order_id: '7' };
// @ts-expect-error A declared field keeps its type.
bind({ order_id: 7 });
// @ts-expect-error So does a key.
context.current().set(context.key<number>('attempts'), 'one');
