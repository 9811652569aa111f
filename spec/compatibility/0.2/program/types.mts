// The types that 0.2 added, used as its docs do. This file is type-checked, and never run.
import expressWinston from 'express-winston';
import fastify, { type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import { Server } from 'socket.io';
import type { Logger as WinstonLogger } from 'winston';
import { configure, context, log, summary } from 'winston-scope';
import {
  requestContext as onFetch,
  type RequestOptions as FetchOptions,
} from 'winston-scope/fetch';
import { instrumentServers } from 'winston-scope/http';
import {
  requestContext as onLambda,
  type RequestOptions as LambdaOptions,
} from 'winston-scope/lambda';
import { RequestContextModule } from 'winston-scope/nest';
import { onRequestError } from 'winston-scope/next';
import 'winston-scope/register';
import { eventContext, type EventOptions } from 'winston-scope/socket.io';

log.level = 'debug';
log.level = undefined;
log.silent = process.env.NODE_ENV === 'test';
log.defaultMeta = { region: 'eu-1' };
export const level: string = log.level;
export const isSilent: boolean = log.silent;
if (log.isDebugEnabled()) log.trace('cache state', { entries: 3 });
log.log({ level: 'warn', message: 'one object', order: 7 });
log.child(
  {},
  {
    level: 'debug',
    msgPrefix: '[db] ',
    redact: ['ssn'],
    serializers: { user: (user: { id: number }) => user.id },
  },
);

export const logger: WinstonLogger = log.winston;
expressWinston.logger({ winstonInstance: log.winston });
fastify({ loggerInstance: log });
export const app: FastifyInstance = fastify({ loggerInstance: log as FastifyBaseLogger });

configure({ redact: { shapes: false } });
summary.fail(new Error('no such field'));

const queue = { add: (task: () => void) => task() };
context.wrapCallbacks(queue, 'add').add(() => {});

export const undo: () => void = instrumentServers({
  query: true,
  responseBody: 512,
  generateId: (req) => String(req.headers['x-order']),
});

const fetchOptions: FetchOptions<Request> = { skip: (request) => request.headers.has('x-probe') };
const handle = onFetch((request) => new Response(request.url), fetchOptions);
export const response: Response = await handle(new Request('https://shop.example'));

type Batch = { Records: string[] };
const lambdaOptions: LambdaOptions<Batch> = {
  fields: (event) => ({ records: event.Records.length }),
};
const handler = onLambda(async (event: Batch) => event.Records.length, lambdaOptions);
export const count: number = await handler({ Records: [] });

const eventOptions: EventOptions = { debugOnError: true };
new Server().use(eventContext(eventOptions));

RequestContextModule.forRootAsync({
  inject: ['proxies'],
  useFactory: async (trustProxy: number) => ({ trustProxy }),
});

onRequestError(new Error('the page broke'), { path: '/' }, { routeType: 'render' });
