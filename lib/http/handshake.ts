import type { Duplex } from 'node:stream';
import { patch, type Around } from '../patch';

/** As in `HTTP/1.1 101 Switching Protocols`. */
const STATUS_LINE = /^HTTP\/1\.[01] (\d{3})/;

/**
 * An upgrade is answered on the bare socket, so its status is read from the first write there.
 * After that write the socket is as it was, because it may go on to serve other requests.
 */
export function watchHandshake(socket: Duplex, onStatus: (status: number) => void): void {
  const noteStatus: Around = (write, self, args) => {
    const [chunk] = args;
    const start = Buffer.isBuffer(chunk) ? chunk.toString('latin1', 0, 12) : chunk;
    const status = typeof start === 'string' ? Number(STATUS_LINE.exec(start)?.[1]) : NaN;
    // After a `100 Continue` or `103 Early Hints`, the answer is still to come.
    if (status === 101 || !(status < 200)) {
      for (const undo of undos) undo();
      if (status && socket.writable) onStatus(status);
    }
    return write.apply(self, args);
  };
  const undos = ['write', 'end'].map((name) => patch(socket, name, noteStatus));
}
