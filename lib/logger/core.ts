import { checkOptions, DURATION } from '../checks';
import { isolate, sharedIsolate } from '../context/depth';
import { defaultRules, setDefaultRules } from '../context/snapshot';
import { backgroundScope, runInScope } from '../context/store';
import { callHook } from '../faults';
import type { Entry } from '../format/entry';
import { finish, type Appearance } from '../format/finish';
import { viewOf } from '../format/pretty/view';
import { UserFormat } from '../format/user-format';
import { LEVELS, OFF, STANDARD, STANDARD_SET, type LevelSet, type LineLevel } from '../levels';
import { processWide } from '../process-wide';
import { LEVEL } from '../record';
import type { Line, Recipient } from '../line';
import { Destinations, type Audience, type CrashKind } from './destinations';
import { isConsole, type Transport } from '../transport/contract';
import type { Parent } from '../transport/driver';
import { Output } from '../output/output';
import type { ValueRules } from '../conversion/rules';
import { Faults } from './faults';
import { InnerLogger } from './inner';
import { checkTransport, transportsIn, type LoggerOptions } from './options';
import { resolveSettings, type Settings } from './settings';
import type { FlushOptions, LogLine, Stats } from './types';

export const FLUSH_MS = 5000;
const MOST_VERBOSE = LEVELS.length - 1;

const EVERYONE: Audience = { depth: 0, recipient: undefined, isBelowLevel: false };

const live = processWide('cores', () => new Set<WeakRef<Core>>());
const sweeper = new FinalizationRegistry<WeakRef<Core>>((gone) => live.delete(gone));

/** Every core that is still in use, for the flush at a crash. */
export function liveCores(): Core[] {
  return [...live].flatMap((reference) => reference.deref() ?? []);
}

/** The transports of `exceptionHandlers` and `rejectionHandlers` that are no ordinary ones as well. */
function crashHandlersOf(
  options: LoggerOptions,
  ordinary: Set<Transport>,
  marked: Core['marked'],
): Map<Transport, CrashKind[]> {
  const handlers = new Map<Transport, CrashKind[]>();
  const add = (
    kind: CrashKind,
    flag: 'handleExceptions' | 'handleRejections',
    transport: Transport,
  ): void => {
    // winston marks them too, and a transport's own code may look.
    if (!transport[flag]) marked[kind].add(transport);
    transport[flag] = true;
    if (!ordinary.has(transport))
      handlers.set(transport, [...(handlers.get(transport) ?? []), kind]);
  };
  for (const each of transportsIn(options.exceptionHandlers))
    add('exception', 'handleExceptions', each);
  for (const each of transportsIn(options.rejectionHandlers))
    add('rejection', 'handleRejections', each);
  return handlers;
}

/** A Console, or winston's Stream on stdout unless its own level may hold lines back. */
function replacesStdout(transport: Transport): boolean {
  if (isConsole(transport)) return true;
  const isStream = 'isObjectMode' in transport && '_stream' in transport;
  return isStream && !transport.level && transport._stream === process.stdout;
}

/** What one `createLogger` and all its children share: options, winston Logger, destinations. */
export class Core {
  /** No call more verbose than this standard level is wanted, unless a context asks for it. */
  ceiling = MOST_VERBOSE;
  /** Counts the changes to the options and to what is assigned on any child. */
  revision = 0;
  /** Lines that were lost before they reached any destination. */
  lost = 0;
  options: LoggerOptions = {};
  readonly faults = new Faults();
  readonly destinations: Destinations;
  /** The transports that ask for a kind of crash only because they were given as its handlers. */
  readonly marked = { exception: new WeakSet<Transport>(), rejection: new WeakSet<Transport>() };
  private sampled = 0;
  private appearance: Appearance | undefined = undefined;
  private resolved: Settings | undefined = undefined;
  private inner: InnerLogger | undefined = undefined;
  /** The most verbose level that was ever assigned on a child. */
  private childCeiling = OFF;
  /** Those from `add`, which `configure({ transports })` leaves alone. */
  private readonly added = new Set<Transport>();
  private readonly warned = new Set<string>();
  private readonly queueBytes = (): number => this.settings.rules.limits.queueBytes;

  /** `parent` gives the logger as winston's, and `isLog` is true for the core of `log`. */
  constructor(
    parent: () => Parent,
    readonly isLog: boolean,
    private readonly onConfigured: (changes: LoggerOptions, given: readonly Transport[]) => void,
  ) {
    this.destinations = new Destinations({
      report: this.faults.report,
      parent,
      queueBytes: this.queueBytes,
      isolate,
      announceDrops: (recipient, name, lines) => this.announceDrops(recipient, name, lines),
    });
    const reference = new WeakRef(this);
    live.add(reference);
    sweeper.register(this, reference);
  }

  /** Resolved at first use, so that a `.env` file loaded after the import still counts. */
  get settings(): Settings {
    return this.resolved ?? this.configure({});
  }

  /** Unlike `settings.rules`, reading these is no first use. */
  get valueRules(): ValueRules {
    return this.resolved?.rules ?? defaultRules();
  }

  /** Reading these is no first use either. */
  get levelSet(): LevelSet {
    return this.resolved?.levelSet ?? STANDARD_SET;
  }

  /** Changes the given options. If one is bad, it throws and changes nothing. */
  configure(changes: LoggerOptions, added?: Transport): Settings {
    const options = { ...this.options, ...changes };
    const settings = resolveSettings(options);
    const given = [
      changes.transports,
      changes.exceptionHandlers,
      changes.rejectionHandlers,
    ].flatMap(transportsIn);
    for (const transport of given) checkTransport(transport, settings.levelSet);
    this.inner ??= new InnerLogger({
      finish: (record, entry, context) =>
        finish(record, entry, context, this.appearance as Appearance),
      entryFor: (record) =>
        this.plainEntry(this.levelSet.named(record[LEVEL]) ?? STANDARD.info, ''),
      deliver: ({ line, record }) => this.destinations.deliver(line, EVERYONE, record),
      add: (transport) => this.add(transport),
    });
    const transports = this.transportsFor(options, this.inner.adopted);
    const output = this.outputFor(options, transports, 'output' in changes);

    this.options = options;
    this.resolved = settings;
    this.revision++;
    this.faults.onFault = options.onFault;
    this.destinations.setOutput(output);
    const crashHandlers = crashHandlersOf(options, transports, this.marked);
    this.destinations.crashHandlers = crashHandlers;
    this.destinations.setTransports(new Set([...transports, ...crashHandlers.keys()]), [
      ...given,
      added,
    ]);
    this.destinations.observer = options.onLine && this.observerFor(options.onLine);
    this.appearance = this.appearanceFor(
      settings,
      output,
      transports.size + crashHandlers.size > 0,
    );
    // A transport's level may be changed at any time, so it is looked at for each call.
    const mayWantAny = transports.size > 0 || settings.levelSet !== STANDARD_SET;
    this.ceiling = mayWantAny ? MOST_VERBOSE : Math.max(settings.levels.ceiling, this.childCeiling);
    if (this.isLog) setDefaultRules(settings.rules);
    for (const warning of settings.warnings) this.warnOnce(warning);
    this.onConfigured(changes, added ? [...given, added] : given);
    return settings;
  }

  /** Reports a misuse to this logger's `onFault`, the first time. */
  warnOnce(warning: string): void {
    if (this.warned.has(warning)) return;
    this.warned.add(warning);
    this.faults.report('misuse', warning);
  }

  /** Notes a level that was assigned on a child. */
  raiseCeiling(level: string | undefined): void {
    if (level === undefined) return;
    const threshold = STANDARD_SET.thresholdOf(level) ?? MOST_VERBOSE;
    this.childCeiling = Math.max(this.childCeiling, threshold);
    this.ceiling = Math.max(this.ceiling, threshold);
  }

  /** Has the winston Logger make an entry into a line, and delivers that. It returns the line. */
  write(entry: Entry, audience: Audience): Line | undefined {
    let last: Line | undefined;
    for (const { line, record } of (this.inner as InnerLogger).write(entry))
      this.destinations.deliver((last = line), audience, record);
    return last;
  }

  countSampled(): void {
    this.sampled++;
  }

  private appearanceFor(
    settings: Settings,
    output: Output | undefined,
    hasTransports: boolean,
  ): Appearance {
    const { format } = this.options;
    const terminal = output?.terminal;
    return {
      format: format && new UserFormat(format, this.faults.report),
      schema: settings.schema,
      isVendorSchema: typeof this.options.schema === 'string',
      style: output ? (settings.style ?? (terminal ? 'pretty' : 'json')) : 'json',
      view: viewOf(terminal),
      hasTransports,
    };
  }

  /** The entry for a line that no child wrote. */
  private plainEntry(level: LineLevel, message: string, lineFields?: Entry['lineFields']): Entry {
    const { fields: loggerFields, rules } = this.settings;
    return {
      level: this.levelSet.own(level),
      message,
      fields: undefined,
      lineFields,
      loggerFields,
      rules,
    };
  }

  add(transport: unknown): void {
    checkTransport(transport, this.levelSet);
    this.added.add(transport as Transport);
    this.configure({}, transport as Transport);
  }

  remove(transport: unknown): void {
    this.added.delete(transport as Transport);
    const configured = [this.options.transports ?? []].flat();
    this.options = {
      ...this.options,
      transports: configured.filter((other) => other !== transport),
    };
    this.configure({});
  }

  flush(options: FlushOptions = {}, closes = false): Promise<Stats> {
    // As an event listener, as in `process.on('SIGTERM', log.close)`, it gets other arguments.
    const given = typeof options === 'object' ? options : {};
    const name = closes ? 'close' : 'flush';
    checkOptions(name, given, { timeoutMs: DURATION });
    // A smaller number may be the exit code that a listener gets.
    if (typeof options === 'function' || (typeof options === 'number' && options > 255))
      this.warnOnce(
        `log.${name}() ignored a ${typeof options}. Write await log.${name}({ timeoutMs }).`,
      );
    return this.destinations.flush(given.timeoutMs ?? FLUSH_MS, closes).then(() => this.stats());
  }

  stats(): Stats {
    const destinations = this.destinations.stats();
    const pending = destinations.reduce((sum, each) => sum + each.pending, 0);
    const dropped = this.destinations.dropped + this.lost;
    return { pending, dropped, sampled: this.sampled, destinations };
  }

  private transportsFor(
    options: LoggerOptions,
    fromInstrumentation: readonly Transport[],
  ): Set<Transport> {
    const own = [...transportsIn(options.transports), ...this.added];
    // With one of the user's and one from instrumentation, each record would be exported twice.
    const adopted = fromInstrumentation.filter(({ constructor }) =>
      own.every((transport) => transport.constructor.name !== constructor.name),
    );
    return new Set([...own, ...adopted]);
  }

  private outputFor(
    options: LoggerOptions,
    transports: Set<Transport>,
    reopens: boolean,
  ): Output | undefined {
    const target = options.output ?? ([...transports].some(replacesStdout) ? false : 'stdout');
    if (target === false) return undefined;
    let { output } = this.destinations;
    // Naming a file again opens it again, which is what log rotation needs.
    if (output?.target !== target || (reopens && typeof target === 'string')) {
      output = new Output(target, this.faults.report, {
        queueBytes: this.queueBytes,
        sharedIsolate,
      });
    }
    output.flush();
    output.batch = options.batch ?? false;
    return output;
  }

  /** `onLine`, as a recipient of the lines that the output gets. */
  private observerFor(onLine: (line: LogLine) => unknown): Recipient {
    const report = (error: unknown): void => this.faults.report('hook', 'onLine threw', error);
    return {
      accept: ({ json }, depth) =>
        isolate(depth, () => callHook(() => onLine(JSON.parse(json) as LogLine), report)),
    };
  }

  private announceDrops(recipient: Recipient, transport: string, dropped: number): void {
    const message = `winston-scope dropped ${dropped} lines while this transport was behind`;
    const entry = this.plainEntry(STANDARD.warn, message, { dropped, transport });
    runInScope(backgroundScope({ depth: 1 }), () => this.write(entry, { ...EVERYONE, recipient }));
  }
}
