/** Other loggers' names for options, and other likely guesses, with ours. The likeliest comes first. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  level: ['logLevel'],
  logLevel: ['level'],
  minLevel: ['level', 'logLevel'],
  useLevel: ['levels'],
  customLevels: ['levels'],
  base: ['fields'],
  bindings: ['fields'],
  meta: ['fields'],
  defaultMeta: ['fields'],
  baseMeta: ['fields'],
  dynamicMeta: ['fields'],
  customProps: ['fields'],
  context: ['fields'],
  serviceName: ['service'],
  app: ['service'],
  environment: ['env'],
  pretty: ['style'],
  destination: ['output'],
  stream: ['output'],
  file: ['output'],
  path: ['output', 'paths'],
  streams: ['transports'],
  enabled: ['silent'],
  mask: ['redact'],
  censor: ['replace'],
  onError: ['onFault'],
  exclude: ['skip'],
  excludePaths: ['skip'],
  ignore: ['skip'],
  ignorePaths: ['skip'],
  ignoreRoute: ['skip'],
  ignoredRoutes: ['skip'],
  autoLogging: ['skip'],
  genReqId: ['generateId'],
  generator: ['generateId'],
  idGenerator: ['generateId'],
  requestIdFactory: ['generateId'],
  header: ['idHeader'],
  headerName: ['idHeader'],
  requestIdHeader: ['idHeader'],
  useHeader: ['trustIds'],
  winstonInstance: ['logger'],
  loggerInstance: ['logger'],
  customLogLevel: ['summaryLevel'],
  statusLevels: ['summaryLevel'],
  customSuccessMessage: ['summaryMessage'],
  customErrorMessage: ['summaryMessage'],
  msg: ['summaryMessage'],
  sampleRate: ['summarySampleRate', 'sampling'],
  carrier: ['from'],
  parent: ['from'],
  hosts: ['to'],
  origins: ['to'],
  timeout: ['timeoutMs'],
  interval: ['intervalMs'],
  prefix: ['msgPrefix'],
};

/** `request_id` and `requestID` are one name. */
const spelling = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/** Whether at most `edits` letters were added, left out, changed, or swapped with the next. */
function isWithin(edits: number, a: string, b: string): boolean {
  if (a === b) return true;
  if (edits === 0) return false;
  if (a[0] === b[0]) return isWithin(edits, a.slice(1), b.slice(1));
  const isRestWithin = (ofA: number, ofB: number): boolean =>
    isWithin(edits - 1, a.slice(ofA), b.slice(ofB));
  const isSwapped = a[0] === b[1] && a[1] === b[0];
  return (
    isRestWithin(1, 0) ||
    isRestWithin(0, 1) ||
    isRestWithin(1, 1) ||
    (isSwapped && isRestWithin(2, 2))
  );
}

/** The one of `known` that was most likely meant by `given`, if any is likely. */
export function nameMeant(given: string, known: readonly string[]): string | undefined {
  const typed = spelling(given);
  const near = (edits: number): string | undefined =>
    known.find((name) => isWithin(edits, typed, spelling(name)));
  const [, synonyms] = Object.entries(SYNONYMS).find(([name]) => spelling(name) === typed) ?? [];
  // A short name is within a letter or two of too many others.
  return (
    near(0) ??
    synonyms?.find((name) => known.includes(name)) ??
    (typed.length >= 3 ? near(1) : undefined) ??
    (typed.length >= 8 ? near(2) : undefined)
  );
}
