import type { Writable } from 'node:stream';
import type { Info } from '../../record';
import { Driver, type Done, type Transport, type Trouble } from './driver';
import { FileDriver, type FileTransport } from './file';
import { HttpDriver, type HttpTransport } from './http';
import { LokiDriver, type LokiTransport } from './loki';
import { RotatingDriver, type RotatingTransport } from './rotating';
import { StreamDriver } from './stream';

// Some transports call back before a line is written, and some hide their errors. Each driver
// reads the private members that tell the truth, and is chosen by the presence of those members.

/** A winston logger, which winston lets stand in for a transport. */
class LoggerDriver extends Driver {
  override get isClosable(): boolean {
    return false;
  }

  override send(info: Info, done: Done): void {
    (this.transport as unknown as Writable).write(info, done);
  }
}

export function isConsole(transport: object): boolean {
  return 'stderrLevels' in transport && 'consoleWarnLevels' in transport;
}

export function driverFor(transport: Transport, trouble: Trouble): Driver {
  const has = (...names: string[]): boolean => names.every((name) => name in transport);
  if (has('_createStream', '_opening')) return new FileDriver(transport as FileTransport, trouble);
  if (has('_doRequest', 'batchOptions')) return new HttpDriver(transport as HttpTransport, trouble);
  if (has('logStream', 'options'))
    return new RotatingDriver(transport as RotatingTransport, trouble);
  if (has('batcher', 'useCustomFormat')) return new LokiDriver(transport as LokiTransport, trouble);
  if (has('transports', 'exceptions')) return new LoggerDriver(transport, trouble);
  if (has('_stream', 'isObjectMode')) {
    const stream = (transport as Transport & { _stream: Writable })._stream;
    return new StreamDriver(transport, trouble, [stream]);
  }
  if (!isConsole(transport)) return new Driver(transport, trouble);
  const { stderrLevels, consoleWarnLevels } = transport as Transport & Record<string, object>;
  const usesStderr = Object.keys({ ...stderrLevels, ...consoleWarnLevels }).length > 0;
  return new StreamDriver(transport, trouble, [
    process.stdout,
    ...(usesStderr ? [process.stderr] : []),
  ]);
}
