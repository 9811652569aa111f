import type { ClientRequest, OutgoingHttpHeader, OutgoingHttpHeaders } from 'node:http';
import { patch } from '../patch';
import { joined, type CallHeaders } from './headers';

/** The headers of a `node:http` request. It remembers what the caller had, where we change one. */
export class RequestHeaders implements CallHeaders {
  /** By name, the caller's value of each header that we were the last to change. */
  private readonly replaced = new Map<string, OutgoingHttpHeader | undefined>();
  private isWatching = false;

  constructor(private readonly request: ClientRequest) {}

  getHeader(name: string): string | undefined {
    return joined(this.request.getHeader(name));
  }

  setHeader(name: string, value: string): void {
    this.change(name, () => this.request.setHeader(name, value));
  }

  removeHeader(name: string): void {
    this.change(name, () => this.request.removeHeader(name));
  }

  /**
   * From now on, `getHeaders()` gives the headers as the caller set them. superagent copies those
   * to the next hop of a redirect, whose host may not be listed.
   */
  hideChanges(): void {
    patch(this.request, 'getHeaders', (getHeaders, self, args) => {
      const headers = getHeaders.apply(self, args) as OutgoingHttpHeaders;
      for (const [name, value] of this.replaced) {
        if (value === undefined) Reflect.deleteProperty(headers, name);
        else headers[name] = value;
      }
      return headers;
    });
  }

  private change(name: string, apply: () => void): void {
    const { replaced, request } = this;
    const callers = replaced.has(name) ? replaced.get(name) : request.getHeader(name);
    apply();
    replaced.set(name, callers);
    if (!this.isWatching) this.watchCaller();
  }

  /** The value alone does not tell whose a header is, as the caller may set the same ID as we do. */
  private watchCaller(): void {
    this.isWatching = true;
    for (const methodName of ['setHeader', 'removeHeader']) {
      patch(this.request, methodName, (method, self, args) => {
        const result = method.apply(self, args);
        this.replaced.delete(String(args[0]).toLowerCase());
        return result;
      });
    }
  }
}
