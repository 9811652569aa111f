import type { IncomingMessage } from 'node:http';
import { types } from 'node:util';
import type { FieldValues } from '../context/fields';
import { REQUEST_ID_HEADER } from '../propagation/ids';
import { sortableId } from '../propagation/sortable';
import { LEVELS, type Level } from '../levels';
import {
  BOOLEAN,
  check,
  checkOptions,
  checkPlace,
  either,
  FUNCTION,
  integer,
  OBJECT,
  oneOf,
  STRING,
  STRINGS,
  type Rule,
} from '../checks';
import { warnOnce } from '../faults';
import { OF_THE_LOGGER } from '../logger/options';
import { UNIT_RULES, type UnitOptions } from '../work/options';
import { compileTrust, type TrustProxy } from './client-ip';
import { pathMatcher, type PathPattern } from './paths';

/** The least that every adapter knows of a request. */
export type RequestHead = Pick<IncomingMessage, 'method' | 'url' | 'headers'>;

/** The options of every adapter. `Req` is what its functions are given. */
export interface RequestOptions<Req = IncomingMessage> extends Omit<UnitOptions, 'generateId'> {
  /** Makes a request ID when none came in. Default: 21 letters and digits. */
  generateId?: ((req: Req) => string) | (() => string) | undefined;
  /** `false`, for a public edge, ignores every inbound ID, trace header and baggage. */
  trustIds?: boolean | undefined;
  /** Which proxies to believe about `client_ip`. Default: none. */
  trustProxy?: TrustProxy | undefined;
  /** Requests that get no summary unless they fail: paths, or a function whose result is truthy. */
  skip?: PathPattern | readonly PathPattern[] | ((req: Req) => unknown) | undefined;
  /** The level of successful summaries, by path. The first match wins. */
  levels?: Readonly<Record<string, Level>> | undefined;
  /** Fields for every line of a request. It is called at the start. */
  fields?: ((req: Req) => FieldValues | undefined) | undefined;
  /** Raises the detail for one request. */
  logLevel?: Level | ((req: Req) => Level | undefined) | undefined;
  /** Also writes a line when a request starts. */
  startLine?: boolean | undefined;
  /** Puts the route's parameters on the summary, as `route_params`. */
  params?: boolean | undefined;
  /** Puts these request headers on the summary, as `request_headers`. */
  headers?: readonly string[] | undefined;
  /** Puts the start of a text body on the summary, as `request_body`. A number is its bytes. */
  body?: boolean | number | undefined;
  /** Puts the masked query on the summary, as `query`. */
  query?: boolean | undefined;
  /** Puts the start of a 4xx or 5xx text answer on the summary, as `response_body`. */
  responseBody?: boolean | number | undefined;
}

const isPattern = (value: unknown): boolean => typeof value === 'string' || types.isRegExp(value);

const PREVIEW = either(BOOLEAN, integer(1, 1024 * 1024));

const RULES: Record<keyof RequestOptions, Rule> = {
  ...UNIT_RULES,
  trustIds: BOOLEAN,
  trustProxy: either(BOOLEAN, integer(0), STRING, STRINGS, FUNCTION),
  skip: either(
    [(value) => [value].flat().every(isPattern), 'paths or regular expressions'],
    FUNCTION,
  ),
  levels: OBJECT,
  fields: FUNCTION,
  logLevel: either(oneOf(LEVELS), FUNCTION),
  startLine: BOOLEAN,
  params: BOOLEAN,
  headers: STRINGS,
  body: PREVIEW,
  query: BOOLEAN,
  responseBody: PREVIEW,
};

const bytesOf = (option: boolean | number = false): number =>
  option === true ? 2048 : Number(option);

/** An adapter's options, checked and compiled once. */
export class RequestSettings {
  readonly options: RequestOptions<object> & UnitOptions;
  readonly idHeader: string;
  readonly trust: ReturnType<typeof compileTrust>;
  readonly previewBytes: number;
  readonly answerPreviewBytes: number;
  private readonly skipped: ((path: string) => boolean)[];
  private readonly levels: [matches: (path: string) => boolean, level: Level][];

  constructor(options: RequestOptions<never>) {
    checkPlace('requestContext', options, OF_THE_LOGGER, 'configure()');
    checkOptions('requestContext', options, RULES);
    const { skip = [], levels = {} } = options;
    this.options = { ...options } as RequestSettings['options'];
    this.idHeader = (options.idHeader ?? REQUEST_ID_HEADER).toLowerCase();
    this.trust = compileTrust(options.trustProxy);
    // This loads its library now. During a request, the process may be unable to open a file.
    if (options.sortableIds) sortableId();
    this.previewBytes = bytesOf(options.body);
    this.answerPreviewBytes = bytesOf(options.responseBody);
    this.skipped = typeof skip === 'function' ? [] : [skip].flat().map(pathMatcher);
    for (const path of [skip, Object.keys(levels)].flat()) {
      if (typeof path === 'string' && /^[a-z]/i.test(path))
        warnOnce(`path ${path}`, `no request has the path "${path}". Write '/${path}'.`);
    }
    this.levels = Object.entries(levels).map(([pattern, level]) => {
      check(`the level for "${pattern}"`, level, oneOf(LEVELS));
      return [pathMatcher(pattern), level];
    });
  }

  skips(path: string): boolean {
    return this.skipped.some((matches) => matches(path));
  }

  successLevel(path: string): Level {
    return this.levels.find(([matches]) => matches(path))?.[1] ?? 'info';
  }
}
