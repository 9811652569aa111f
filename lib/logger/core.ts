import { checkOptions, DURATION } from '../checks';
import { isolate, sharedIsolate } from '../context/depth';
import { ofLog } from '../context/snapshot';
import { backgroundScope, storage } from '../context/store';
import { callHook } from '../faults';
import { CALL, Call, takeCall } from '../format/call';
import { context } from '../format/context';
import { encode } from '../format/encode';
import { viewOf } from '../format/pretty/view';
import { styled } from '../format/style';
import { user } from '../format/user';
import { LEVELS, OFF, severityOf, thresholdOf } from '../levels';
import { processWide } from '../process-wide';
import { LEVEL, MESSAGE, type Format, type Info } from '../record';
import type { Recipient } from '../transport/delivery';
import { Destinations } from '../transport/destinations';
import { isConsole, type Transport } from '../transport/contract';
import type { Parent } from '../transport/driver';
import { Output } from '../transport/output';
import type { ValueRules } from '../values/rules';
import { recordOf } from './arguments';
import { Faults } from './faults';
import { combine, InnerLogger } from './inner';
import { checkLoggerOptions, checkTransport, type LoggerOptions } from './options';
import { resolveSettings, type Settings } from './settings';
import type { FlushOptions, LogLine, Stats } from './types';

export const FLUSH_MS = 5000;
const MOST_VERBOSE = LEVELS.length - 1;

const live = processWide('cores', () => new Set<WeakRef<Core>>());
const sweeper = new FinalizationRegistry<WeakRef<Core>>((gone) => live.delete(gone));

/** Every core that is still in use, for the flush at a crash. */
export function liveCores(): Core[] {
  return [...live].flatMap((reference) => reference.deref() ?? []);
}

/** What one `createLogger` and all its children share: options, winston Logger, destinations. */
export class Core {
  /** No call more verbose than this is wanted, unless a context asks for it. */
  ceiling = MOST_VERBOSE;
  /** Counts the changes to the options and to what is assigned on any child. */
  revision = 0;
  sampled = 0;
  /** Lines that were lost before they reached any destination. */
  lost = 0;
  options: LoggerOptions = {};
  /** The formats that every line goes through, without those that only some have. */
  readonly encoder = combine(context, encode(false));
  readonly faults = new Faults();
  readonly destinations: Destinations;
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
    return (this.resolved ?? ofLog).rules;
  }

  /** Changes the given options. If one is bad, it throws and changes nothing. */
  configure(changes: LoggerOptions, added?: unknown): Settings {
    checkLoggerOptions(changes);
    const options = { ...this.options, ...changes };
    const settings = resolveSettings(options);
    this.inner ??= new InnerLogger({
      adopt: (record) => this.adopt(record),
      deliver: (record) => this.deliver(record),
      add: (transport) => this.add(transport),
    });
    const transports = this.transportsFor(options, this.inner.adopted);
    const output = this.outputFor(options, transports, 'output' in changes);

    this.options = options;
    this.resolved = settings;
    this.revision++;
    this.faults.onFault = options.onFault;
    this.destinations.setOutput(output);
    this.destinations.setTransports(transports, [changes.transports, added].flat());
    this.destinations.observer = options.onLine && this.observerFor(options.onLine);
    this.inner.format = this.formatFor(settings, output, transports.size > 0);
    // A transport's level may be changed at any time, so it is looked at for each call.
    this.ceiling = transports.size > 0 ? MOST_VERBOSE : settings.levels.ceiling;
    this.raiseCeiling(this.childCeiling);
    if (this.isLog) ofLog.rules = settings.rules;
    for (const warning of settings.warnings) {
      if (this.warned.has(warning)) continue;
      this.warned.add(warning);
      this.faults.report('misuse', warning);
    }
    return settings;
  }

  raiseCeiling(threshold: number): void {
    this.childCeiling = Math.max(this.childCeiling, threshold);
    this.ceiling = Math.max(this.ceiling, threshold);
  }

  /** Writes a record to the winston Logger, which formats it and calls `deliver`. */
  write(record: Info): void {
    this.inner?.write(record);
  }

  /** The format of the winston Logger: the path of a line, in order. */
  private formatFor(
    settings: Settings,
    output: Output | undefined,
    hasTransports: boolean,
  ): Format {
    const { format } = this.options;
    const { schema } = settings;
    const terminal = output?.terminal;
    const style = output ? (settings.style ?? (terminal ? 'pretty' : 'json')) : 'json';
    const later: Format[] = [];
    if (format) later.push(user(format, this.faults.report));
    if (schema || style !== 'json') later.push(styled(style, schema, viewOf(terminal)));
    return combine(context, encode(hasTransports || later.length > 0), ...later);
  }

  private deliver(record: Info): void {
    const call = takeCall(record);
    call.isFinished = true;
    call.text = record[MESSAGE] as string;
    call.styled ||= call.text;
    if (!call.recipient) this.destinations.deliver(call, call.isBelowLevel, record);
    else if (!call.isBelowLevel) call.recipient.accept(call);
  }

  /** Gives a call to a record that came to the Logger some other way than by `write`. */
  private adopt(record: Info): Info {
    const { fields, rules } = this.settings;
    const severity = Math.max(thresholdOf(record[LEVEL]) ?? severityOf('info'), 0);
    return { ...record, [CALL]: new Call(severity, fields, rules) };
  }

  add(transport: unknown): void {
    checkTransport(transport);
    this.added.add(transport as Transport);
    this.configure({}, transport);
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
    checkOptions(closes ? 'close' : 'flush', given, { timeoutMs: DURATION });
    return this.destinations.flush(given.timeoutMs ?? FLUSH_MS, closes).then(() => this.stats());
  }

  stats(): Stats {
    const destinations = this.destinations.stats();
    const total = (name: 'pending' | 'dropped'): number =>
      destinations.reduce((sum, destination) => sum + destination[name], 0);
    const dropped = total('dropped') + this.destinations.pastDrops + this.lost;
    return { pending: total('pending'), dropped, sampled: this.sampled, destinations };
  }

  private transportsFor(
    options: LoggerOptions,
    fromInstrumentation: readonly Transport[],
  ): Set<Transport> {
    const own = [...([options.transports ?? []].flat() as Transport[]), ...this.added];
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
    const target = options.output ?? ([...transports].some(isConsole) ? false : 'stdout');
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
      accept: ({ depth, json }) =>
        isolate(depth, () => callHook(() => onLine(JSON.parse(json) as LogLine), report)),
    };
  }

  private announceDrops(recipient: Recipient, transport: string, dropped: number): void {
    const message = `winston-scope dropped ${dropped} lines while this transport was behind`;
    const { fields, rules } = this.settings;
    const call = new Call(severityOf('warn'), fields, rules);
    Object.assign(call, { own: { dropped, transport }, recipient });
    storage.run(backgroundScope({ depth: 1 }), () => this.write(recordOf(call, message)));
  }
}
