import { backgroundScope } from '../context/store';
import { wantsColour } from '../format/colour';
import { Composition } from '../format/compose';
import type { Line } from '../format/line';
import { FormatChain } from '../format/chain';
import type { Transport } from '../transport/drivers/driver';
import { Destinations } from '../transport/destinations';
import { isConsole } from '../transport/drivers/choose';
import { Output } from '../transport/output';
import type { Recipient } from '../record';
import { LEVELS, severityOf } from '../levels';
import { checkOptions, DURATION } from '../checks';
import { isolate } from '../context/depth';
import { Engine } from './engine';
import { callHook, Faults } from './faults';
import { checkLoggerOptions, checkTransport, type LoggerOptions } from './options';
import { resolveSettings, type Settings } from './settings';
import type { FlushOptions, LogLine, Stats } from './types';

const FLUSH_MS = 5000;
const MOST_VERBOSE = LEVELS.length - 1;

/** What one `createLogger` and all its children share: options, winston Logger, destinations. */
export class Core {
  /** No call more verbose than this is wanted, unless a context asks for it. */
  ceiling = MOST_VERBOSE;
  /** Whether anything reads a line's fields as data, and not only its text. */
  isRead = false;
  sampled = 0;
  /** Lines that were lost before they reached any destination. */
  lost = 0;
  readonly faults = new Faults();
  readonly destinations: Destinations;
  private options: LoggerOptions = {};
  private resolved: Settings | undefined = undefined;
  private engine: Engine | undefined = undefined;
  /** Those from `add`, which `configure({ transports })` leaves alone. */
  private readonly added = new Set<Transport>();
  private readonly warned = new Set<string>();

  constructor(private readonly onSettings?: (settings: Settings) => void) {
    this.destinations = new Destinations({
      report: this.faults.report,
      queueBytes: () => this.settings.rules.limits.queueBytes,
      isolate,
      announceDrops: (recipient, name, lines) => this.announceDrops(recipient, name, lines),
    });
  }

  /** Resolved at first use, so that a `.env` file loaded after the import still counts. */
  get settings(): Settings {
    return this.resolved ?? this.configure({});
  }

  /** Changes the given options. If one is bad, it throws and changes nothing. */
  configure(changes: LoggerOptions): Settings {
    checkLoggerOptions(changes);
    const options = { ...this.options, ...changes };
    const settings = resolveSettings(options);
    this.engine ??= new Engine(this.destinations);
    const transports = this.transportsFor(options, this.engine);
    const output = this.outputFor(options, transports, 'output' in changes);

    this.options = options;
    this.resolved = settings;
    this.faults.onFault = options.onFault;
    this.destinations.setOutput(output);
    this.destinations.setTransports(transports);
    this.destinations.observer = options.onLine && this.observerFor(options.onLine);
    this.engine.chain = this.chainFor(settings, output);
    this.isRead = this.engine.chain.readsFields || transports.size > 0;
    // A transport's level may be changed at any time, so it is looked at for each call.
    this.ceiling = transports.size > 0 ? MOST_VERBOSE : settings.levels.ceiling;
    this.onSettings?.(settings);
    for (const warning of settings.warnings) {
      if (this.warned.has(warning)) continue;
      this.warned.add(warning);
      this.faults.report('misuse', warning);
    }
    return settings;
  }

  add(transport: unknown): void {
    checkTransport(transport);
    this.added.add(transport as Transport);
    this.configure({});
  }

  remove(transport: unknown): void {
    this.added.delete(transport as Transport);
    const configured = [this.options.transports ?? []].flat();
    this.configure({ transports: configured.filter((other) => other !== transport) });
  }

  write(line: Line): void {
    line.isRead = this.isRead;
    this.engine?.write(line);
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

  private transportsFor(options: LoggerOptions, engine: Engine): Set<Transport> {
    const own = [...([options.transports ?? []].flat() as Transport[]), ...this.added];
    // With one of the user's and one from instrumentation, each record would be exported twice.
    const adopted = engine.adopted.filter(({ constructor }) =>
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
      output = new Output(target, this.faults.report, () => this.settings.rules.limits.queueBytes);
    }
    output.flush();
    output.batch = options.batch ?? false;
    return output;
  }

  private chainFor({ rules, schema, style }: Settings, output?: Output): FormatChain {
    const { format } = this.options;
    const isTerminal = output?.isTerminal ?? false;
    return new FormatChain({
      rules,
      format,
      report: this.faults.report,
      schema,
      style: output ? (style ?? (isTerminal ? 'pretty' : 'json')) : 'json',
      hasColour: wantsColour(isTerminal),
    });
  }

  /** `onLine`, as a recipient of the lines that the output gets. */
  private observerFor(onLine: (line: LogLine) => unknown): Recipient {
    const report = (error: unknown): void => this.faults.report('hook', 'onLine threw', error);
    return {
      accept: ({ echo, json }) =>
        isolate(echo, () => callHook(() => onLine(JSON.parse(json) as LogLine), report)),
    };
  }

  private announceDrops(recipient: Recipient, transport: string, dropped: number): void {
    const message = `winston-scope dropped ${dropped} lines while this transport was behind`;
    const draft = {
      message,
      fields: undefined,
      isMessageInFields: false,
      own: { dropped, transport },
    };
    const { fields, rules } = this.settings;
    const composition = new Composition(draft, fields, backgroundScope({}), rules);
    this.write(Object.assign(composition.toLine(severityOf('warn'), false), { recipient }));
  }
}
