import type { Info } from '../../record';
import { Driver, type Done, type Transport, type Trouble } from './driver';

type HttpCallback = (error: unknown, response?: { statusCode: number }) => void;

export interface HttpTransport extends Transport {
  batchOptions: unknown[];
  batchCallback: HttpCallback;
  auth: unknown;
  path: string;
  _doRequest(body: unknown, callback: HttpCallback, auth: unknown, path: string): void;
  _doBatchRequest(callback: HttpCallback, auth: unknown, path: string): void;
}

/** Without a cap, a slow server would get one open socket per line. */
const MOST_OPEN_REQUESTS = 32;

/** winston's Http, which calls back as soon as a request has begun. */
export class HttpDriver extends Driver<HttpTransport> {
  private open = 0;
  private waiting: Done | undefined = undefined;

  constructor(transport: HttpTransport, trouble: Trouble) {
    super(transport, trouble);
    const request = transport._doRequest.bind(transport);
    transport._doRequest = (body, callback, auth, path) => {
      const lines = Array.isArray(body) ? body.length : 1;
      request(body, this.track(lines, callback), auth, path);
      this.open++;
    };
  }

  override get isBusy(): boolean {
    return this.open > 0 || this.transport.batchOptions.length > 0;
  }

  override send(info: Info, done: Done): void {
    super.send(info, () => {
      if (this.open < MOST_OPEN_REQUESTS) done();
      else this.waiting = done;
    });
  }

  override flush(): Promise<void> {
    const { transport } = this;
    if (transport.batchOptions.length > 0) {
      transport._doBatchRequest(transport.batchCallback, transport.auth, transport.path);
    }
    return Promise.resolve();
  }

  private track(lines: number, callback: HttpCallback): HttpCallback {
    let isOver = false;
    return (error, response) => {
      if (isOver) return;
      isOver = true;
      this.open--;
      const status = response?.statusCode ?? 0;
      if (error || status >= 300) this.trouble.failed(error ?? new Error(`HTTP ${status}`), lines);
      callback(error, response);
      const { waiting } = this;
      this.waiting = undefined;
      waiting?.();
    };
  }
}
