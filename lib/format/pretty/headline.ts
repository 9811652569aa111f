import type { DataRecord } from '../../values/data';
import { BOLD, CYAN, GREEN, RED, YELLOW } from './colour';
import { textOf } from './fields';
import type { Page, Piece } from './page';

/** Whether a line is the summary of a request or a job, or ends a span. */
export function isClosing({ log_type: type, duration_ms: duration }: DataRecord): boolean {
  return (type === 'access' || type === 'job' || type === 'span') && Number.isFinite(duration);
}

/** Any span may have a `url`, but that of a call is also named for its method. */
export function isOutgoingCall({ log_type: type, name, method, url }: DataRecord): boolean {
  return type === 'span' && url !== undefined && textOf(name).startsWith(`${textOf(method)} `);
}

/** A duration, to as many digits as a person takes in. */
export function durationText(ms: number): string {
  if (ms < 9.95) return `${ms.toFixed(1)} ms`;
  if (ms < 999.5) return `${ms.toFixed(0)} ms`;
  if (ms < 99_950) return `${(ms / 1000).toFixed(1)} s`;
  return ms < 6e6 ? `${(ms / 60_000).toFixed(1)} min` : `${(ms / 3.6e6).toFixed(1)} h`;
}

function statusColour(code: number): string {
  return code >= 500 ? RED : code >= 400 ? YELLOW : code >= 300 ? CYAN : GREEN;
}

/** What a closing line is of, and how that ended. */
export class Headline {
  /** The fields that it says, or that go without saying. */
  readonly names = ['log_type', 'outcome', 'duration_ms'];
  readonly subject: string;
  /** The status, and the outcome if the status does not tell it. */
  readonly result: Piece[] = [];

  constructor(private readonly record: DataRecord) {
    const { log_type: type, outcome } = record;
    const isCall = isOutgoingCall(record);
    if (type === 'access') this.subject = this.say('method', 'path');
    else if (isCall) this.subject = `→ ${this.say('method', 'url')}`;
    else this.subject = `${type === 'job' ? 'job ' : ''}${this.say('name')}`;
    if (isCall) this.names.push('name');

    const given = type === 'access' || isCall ? record.status_code : undefined;
    const code = typeof given === 'number' ? given : undefined;
    if (code !== undefined) {
      const status = this.say('grpc_status');
      const number = this.say('status_code');
      this.result.push([status || number, `${BOLD};${statusColour(code)}`]);
    }
    if (outcome === 'aborted') this.result.push(['aborted', `${BOLD};${YELLOW}`]);
    else if (outcome === 'error' && (code ?? 0) < 500)
      this.result.push(['failed', `${BOLD};${RED}`]);
    else if (code === undefined && type === 'job') this.result.push(['completed', GREEN]);

    // A format may have given the line a message of its own.
    if (/^(request|job|span) (completed|failed|aborted)$/.test(textOf(record.message)))
      this.names.push('message');
  }

  /** As in `POST /orders/7/pay 500`. */
  addTo(page: Page, gap = 1): void {
    page.words([[this.subject, this.record.log_type === 'span' ? undefined : BOLD]], gap);
    for (const piece of this.result) page.word([piece]);
  }

  private say(...names: string[]): string {
    this.names.push(...names);
    return names
      .map((name) => textOf(this.record[name]))
      .filter(Boolean)
      .join(' ');
  }
}
