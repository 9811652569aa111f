import { isRecord, type Data, type DataRecord } from '../../values/data';
import { entryIn } from './entry';
import { tryParse, tryStringify } from './json';
import { LONGEST_ROW } from './rows';

const CRI = /^\S+ (stdout|stderr) ([PF]) /;
const WRAPPER_KEY = /"(stream|MESSAGE|jsonPayload|textPayload)"/;
const GCP = 'logging.googleapis.com';

interface Piece {
  readonly stream: string;
  readonly text: string;
  readonly isLast: boolean;
}

/** Cloud Logging moves some of a line's fields out of it, to its entry. They are put back. */
function lineIn(entry: DataRecord, payload: DataRecord): string | undefined {
  const { timestamp: time, severity = 'DEFAULT', httpRequest, trace, spanId } = entry;
  const lacks = (...names: string[]): boolean => !names.some((name) => name in payload);
  const traceId = typeof trace === 'string' ? trace.slice(trace.lastIndexOf('/') + 1) : undefined;
  return tryStringify({
    ...(lacks('timestamp', '@timestamp', 'time', 'ts') && { time }),
    ...(lacks('level', 'log.level')
      ? { severity, [`${GCP}/trace`]: trace, [`${GCP}/spanId`]: spanId }
      : lacks('trace_id') && { trace_id: traceId, span_id: spanId }),
    httpRequest,
    ...payload,
  });
}

/** Text with a severity, such as a crash on stderr, is a line too. */
function payloadOf({ jsonPayload, textPayload: text, severity }: DataRecord): Data | undefined {
  if (typeof text !== 'string' || severity === undefined || entryIn(text)) return jsonPayload;
  const [message = '', ...more] = text.trimEnd().split(/\r?\n/);
  return more.length > 0 ? { message, stack: text } : { message };
}

function pieceOf(row: string): Piece | undefined {
  const [lead, stream, tag] = row.charAt(0) === '{' ? [] : (CRI.exec(row) ?? []);
  if (lead && stream) return { stream, text: row.slice(lead.length), isLast: tag === 'F' };
  const wrapper = WRAPPER_KEY.test(row) && row.trimStart().startsWith('{') && tryParse(row);
  if (!isRecord(wrapper) || 'message' in wrapper || 'msg' in wrapper) return undefined;
  const { log, MESSAGE, textPayload } = wrapper;
  if (typeof log === 'string') {
    const text = log.replace(/\r?\n$/, '');
    return {
      stream: wrapper.stream === 'stderr' ? 'stderr' : 'stdout',
      text,
      isLast: text !== log,
    };
  }
  const payload = payloadOf(wrapper);
  const text = isRecord(payload) ? lineIn(wrapper, payload) : (MESSAGE ?? textPayload);
  return typeof text === 'string' ? { stream: 'whole', text, isLast: true } : undefined;
}

/**
 * Takes rows out of the wrappers of Docker's json-file driver, the Kubernetes CRI,
 * `journalctl -o json` and Google's Cloud Logging. The first two split a long row into pieces, which are joined again.
 */
export class Unwrapper {
  private readonly partial = new Map<string, string | null>();

  constructor(private readonly onTooLong: () => void) {}

  /** The row inside, or an empty one while more pieces are to come. */
  unwrap(row: string): string {
    const piece = pieceOf(row);
    if (!piece) return row;
    const before = this.partial.get(piece.stream);
    const joined = before === null ? null : (before ?? '') + piece.text;
    const text = joined !== null && joined.length <= LONGEST_ROW ? joined : null;
    if (!piece.isLast) {
      this.partial.set(piece.stream, text);
      return '';
    }
    this.partial.delete(piece.stream);
    if (text === null) this.onTooLong();
    return text ?? '';
  }

  /** Rows whose last piece never came. */
  end(): string[] {
    return [...this.partial.values()].map((text) => text ?? '');
  }
}
