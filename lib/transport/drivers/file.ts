import type { Writable } from 'node:stream';
import type { Info } from '../../record';
import { Driver, type Done, type Transport, type Trouble } from './driver';

export interface FileTransport extends Transport {
  _stream: { _writableState: { length: number }; _readableState: { length: number } };
  _dest?: Writable & { pending?: boolean };
  maxsize: number | null;
  lazy: boolean;
  open(): void;
  _opening: boolean;
  _rotate?: boolean;
  _createStream(source: unknown): Writable;
}

/** winston's File. */
export class FileDriver extends Driver<FileTransport> {
  constructor(transport: FileTransport, trouble: Trouble) {
    super(transport, trouble);
    // File sends the errors of its file, such as EISDIR and ENOSPC, to a debug log only.
    const watch = (file: Writable): Writable => file.on('error', (error) => trouble.broke(error));
    const create = transport._createStream.bind(transport);
    transport._createStream = (source) => watch(create(source));
    const file = transport._dest;
    if (file?.errored) queueMicrotask(() => trouble.broke(file.errored));
    else if (file) watch(file);
    transport.on('error', (error) => transport._opening && trouble.broke(error));
  }

  /**
   * With `maxsize`, File loses the lines that are in its buffer when it rotates, and strands those
   * that it is given while it opens a file. So it gets a line only when the file can take it.
   */
  override send(info: Info, done: Done): void {
    const { transport } = this;
    if (transport.maxsize && transport.lazy) {
      // A lazy File stalls at its first rotation, and has put off opening for long enough.
      transport.lazy = false;
      if (!transport._dest) transport.open();
    }
    const { _opening, _rotate, _dest: file } = transport;
    const isHeldUp = _opening || _rotate || file?.pending || file?.writableNeedDrain;
    if (!transport.maxsize || !isHeldUp) return super.send(info, done);
    const retry = (): void => {
      transport.removeListener('open', retry);
      file?.removeListener('drain', retry);
      // It emits `open` just before it connects the file.
      Promise.resolve()
        .then(() => this.send(info, done))
        .catch(done);
    };
    transport.on('open', retry);
    file?.on('drain', retry);
  }

  override get isBusy(): boolean {
    const { _stream: buffer, _dest: file, _opening, _rotate } = this.transport;
    const waiting = buffer._writableState.length + buffer._readableState.length;
    return _opening || _rotate === true || waiting + (file?.writableLength ?? 0) > 0;
  }
}
