import { Buffer } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';

type Kind = 'json' | 'form' | 'text';

/** Other types, multipart among them, can hold secrets that no rule would recognise. */
function kindOf(given: unknown, encoding: unknown): Kind | undefined {
  if ((encoding ?? 'identity') !== 'identity') return undefined;
  const type = String(given).toLowerCase();
  if (/^application\/([\w.-]+\+)?json\b/.test(type)) return 'json';
  if (type.startsWith('application/x-www-form-urlencoded')) return 'form';
  return type.startsWith('text/plain') ? 'text' : undefined;
}

/** The ways to end JSON that was cut: at the cut, or after its last whole member. */
function endings(text: string): string[] {
  let closers = '';
  let whole = text;
  let isInString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (isInString && character === '\\') at++;
    else if (character === '"') isInString = !isInString;
    else if (isInString) continue;
    else if (character === ',') whole = text.slice(0, at) + closers;
    else if ('}]'.includes(character)) closers = closers.slice(1);
    else if ('{['.includes(character)) {
      closers = (character === '{' ? '}' : ']') + closers;
      whole = text.slice(0, at + 1) + closers;
    }
  }
  return [text + (isInString ? '"' : '') + closers, whole];
}

function parseJson(candidates: string[]): unknown {
  for (const candidate of candidates) {
    try {
      return JSON.parse(candidate);
    } catch {
      continue;
    }
  }
  return undefined;
}

const encodingOf = (given: unknown): BufferEncoding =>
  typeof given === 'string' ? (given as BufferEncoding) : 'utf8';

/** The size of what is passed to a stream's `write` or `end`, which may be no chunk at all. */
export function sizeOf(chunk: unknown, encoding: unknown): number {
  if (ArrayBuffer.isView(chunk)) return chunk.byteLength;
  return typeof chunk === 'string' ? Buffer.byteLength(chunk, encodingOf(encoding)) : 0;
}

export function bytesOf(chunk: unknown, encoding?: unknown): Uint8Array {
  return typeof chunk === 'string'
    ? Buffer.from(chunk, encodingOf(encoding))
    : (chunk as Uint8Array);
}

/** The start of a request's or an answer's body. */
export class BodyPreview {
  private readonly chunks: Buffer[] = [];
  private bytes = 0;

  private constructor(
    private readonly field: string,
    private readonly kind: Kind,
    private readonly mostBytes: number,
  ) {}

  static ofRequest(headers: IncomingHttpHeaders, mostBytes: number): BodyPreview | undefined {
    const kind =
      mostBytes > 0 ? kindOf(headers['content-type'], headers['content-encoding']) : undefined;
    return kind && new BodyPreview('request_body', kind, mostBytes);
  }

  /** Only for an answer that refuses or fails. Frameworks send those as HTML, or with no type, too. */
  static ofAnswer(
    status: number,
    header: (name: string) => unknown,
    mostBytes: number,
  ): BodyPreview | undefined {
    if (mostBytes === 0 || status < 400) return undefined;
    const type = header('content-type');
    const isText = !type || (typeof type === 'string' && /^text\//i.test(type));
    const kind = kindOf(isText ? 'text/plain' : type, header('content-encoding'));
    return kind && new BodyPreview('response_body', kind, mostBytes);
  }

  get isCut(): boolean {
    return this.bytes > this.mostBytes;
  }

  add(chunk: Uint8Array): void {
    const room = this.mostBytes - this.bytes;
    if (room > 0) this.chunks.push(Buffer.from(chunk.subarray(0, room)));
    this.bytes += chunk.length;
  }

  /** JSON and forms become data, so that every masking rule applies to them. */
  toFields(): object | undefined {
    if (this.bytes === 0) return undefined;
    const text = Buffer.concat(this.chunks).toString();
    const { field, isCut } = this;
    let body: unknown = this.kind === 'form' ? new URLSearchParams(text) : text;
    if (this.kind === 'json') body = parseJson(isCut ? endings(text) : [text]) ?? text;
    return { [field]: body, [`${field}_truncated`]: isCut || undefined };
  }
}
