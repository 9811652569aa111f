import http, { type Agent, type ClientRequest } from 'node:http';
import https from 'node:https';
import type { Writable } from 'node:stream';
import { soon } from '../../timers';
import { finishAfter, needsEnd, type Transport } from '../contract';
import { quirk, wrap } from './quirk';
import { toConsole, toStream } from './streams';

// winston's own transports call back before a line is written, and keep their errors to themselves.

interface FileMembers {
  _stream: { _writableState: { length: number }; _readableState: { length: number } };
  _dest?: Writable & { pending?: boolean };
  _opening: boolean;
  _rotate?: boolean;
  _createStream(source: unknown): Writable;
  maxsize: number | null;
  lazy: boolean;
  open(): void;
}

const file = quirk<FileMembers>(
  ['_createStream', '_opening', '_stream'],
  (transport, { onBroken, wake, isolate }) => {
    // It emits `open` just before it connects the file, and acts on `drain` after we hear of it.
    const wakeSoon = (): void => soon(wake);
    const watch = (dest: Writable): Writable => dest.on('error', onBroken).on('drain', wakeSoon);
    wrap(transport, '_createStream', (create) => (source) => watch(create(source)));
    const { _dest: first } = transport;
    if (first?.errored) soon(() => onBroken(first.errored));
    else if (first) watch(first);
    transport.on('error', (error) => transport._opening && onBroken(error));
    transport.on('open', wakeSoon);
    return {
      width: 1,
      // With `maxsize`, it loses the lines that are in its buffer when it rotates, and strands those
      // that it is given while it opens a file. So it gets a line only when the file can take it.
      hasRoom() {
        if (!transport.maxsize) return true;
        if (transport.lazy) {
          // A lazy File stalls at its first rotation, and has put off opening for long enough.
          transport.lazy = false;
          if (!transport._dest) isolate(() => transport.open());
        }
        const { _opening, _rotate, _dest: dest } = transport;
        return !(_opening || _rotate || dest?.pending || dest?.writableNeedDrain);
      },
      buffered() {
        const { _stream: buffer, _dest: dest, _opening, _rotate } = transport;
        const bytes = buffer._writableState.length + buffer._readableState.length;
        return _opening || _rotate || dest?.errored || bytes + (dest?.writableLength ?? 0) > 0
          ? Infinity
          : 0;
      },
      // After `end`, its `close` never calls back.
      async close() {
        if (needsEnd(transport)) await finishAfter(transport, () => transport.end?.());
        transport.close?.();
      },
    };
  },
);

type Answer = (error: Error | null, response?: { statusCode?: number }) => void;

interface HttpMembers {
  ssl: boolean;
  agent: Agent | false | undefined;
  auth: unknown;
  path: string;
  batchOptions: unknown[];
  batchCallback: Answer;
  _doRequest(body: unknown, answer: Answer, auth: unknown, path: string): void;
  _doBatchRequest(answer: Answer, auth: unknown, path: string): void;
}

/** Without a cap, a slow server would get one open socket per line. */
const MOST_REQUESTS = 32;
const SILENCE_MS = 30_000;

/** Http keeps its request to itself, but has to give it to its agent. */
function seeRequest(
  transport: HttpMembers,
  start: () => void,
  see: (request: ClientRequest) => void,
): void {
  const given = transport.agent;
  const { Agent, globalAgent } = transport.ssl ? https : http;
  const agent = (given === false ? new Agent() : (given ?? globalAgent)) as Agent & {
    addRequest(request: ClientRequest, options: object): void;
  };
  const addRequest = (request: ClientRequest, options: object): void => {
    see(Object.assign(request, { agent }));
    agent.addRequest(request, options);
  };
  transport.agent = Object.create(agent, { addRequest: { value: addRequest } }) as Agent;
  try {
    start();
  } finally {
    transport.agent = given;
  }
}

const overHttp = quirk<HttpMembers>(
  ['_doRequest', 'batchOptions'],
  (transport, { track, wake }) => {
    let open = 0;
    wrap(transport, '_doRequest', (request) => (body, callback, auth, path) => {
      let answer: Answer;
      const sent = new Promise<void>((resolve, reject) => {
        answer = (error, { statusCode = 0 } = {}) =>
          error || statusCode >= 300 ? reject(error ?? new Error(`HTTP ${statusCode}`)) : resolve();
      });
      const both: Answer = (error, response) => {
        answer(error, response);
        return callback(error, response);
      };
      seeRequest(
        transport,
        () => request(body, both, auth, path),
        (outgoing) => {
          outgoing.setTimeout(SILENCE_MS, () =>
            outgoing.destroy(new Error('the server is silent')),
          );
          // It hears nothing of an answer that breaks off after its status.
          outgoing.on('response', (response) => response.on('close', () => answer(null, response)));
        },
      );
      open++;
      const release = (): void => {
        open--;
        wake();
      };
      track(sent, Array.isArray(body) ? body.length : 1).then(release, release);
    });
    return {
      takesAtOnce: true,
      hasRoom: () => open < MOST_REQUESTS,
      buffered: () => transport.batchOptions.length,
      flush() {
        const { batchOptions, batchCallback, auth, path } = transport;
        if (batchOptions.length > 0) transport._doBatchRequest(batchCallback, auth, path);
      },
    };
  },
);

/** A winston logger may stand in for a transport. It has other users, so it is left open. */
const logger = quirk<Writable & { transports: (Transport & Writable)[] }>(
  ['transports', 'exceptions'],
  (transport, { inner }) => {
    const drivers = (): ReturnType<typeof inner>[] => transport.transports.map(inner);
    drivers();
    const isBusy = (): boolean =>
      [transport, ...transport.transports].some((stream) => stream.writableLength > 0) ||
      drivers().some(({ buffered }) => buffered > 0);
    return {
      buffered: () => (isBusy() ? Infinity : 0),
      flush: () => Promise.all(drivers().map((driver) => driver.flush())),
      close: false,
    };
  },
);

export const WINSTON = [file, overHttp, toStream, toConsole, logger];
