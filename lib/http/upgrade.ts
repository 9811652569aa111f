import type { Duplex } from 'node:stream';

const STATUS_LINE = /^HTTP\/1\.[01] (\d{3})/;

/** An upgrade is answered on the bare socket, so its status is read from the first write. */
export function watchHandshake(socket: Duplex, onStatus: (status: number) => void): void {
  let isFirst = true;
  for (const method of ['write', 'end'] as const) {
    const original = socket[method] as (...args: unknown[]) => never;
    const watched = function (this: Duplex, ...args: unknown[]): never {
      const [chunk] = args;
      if (isFirst && (typeof chunk === 'string' || Buffer.isBuffer(chunk))) {
        isFirst = false;
        const start = typeof chunk === 'string' ? chunk : chunk.toString('latin1', 0, 12);
        const status = STATUS_LINE.exec(start)?.[1];
        if (status && this.writable) onStatus(Number(status));
      }
      return original.apply(this, args);
    };
    socket[method] = watched;
  }
}
