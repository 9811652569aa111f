// Runs one scenario in one way, and gives its outcome: the lines that each transport got, and what
// the scenario returned or threw, or the code that its process exited with.
const { execFile } = require('node:child_process');
const { Console } = require('node:console');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Writable } = require('node:stream');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { REQUEST, withoutOurOutput } = require('./differences');

/** Ends each line, so that a line of several rows is still counted once. */
const eol = '\x1e\n';

/** Replaces the times, which differ from run to run. */
const withoutTimes = (text) =>
  text
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, 'TIME')
    .replace(/\+\d+m?s\b/g, '+0ms')
    .replace(/"durationMs":\d+/g, '"durationMs":0');

/** A line is `{ record }` if it is a JSON object, and otherwise `{ text }`. */
function toLine(written) {
  const text = withoutTimes(written);
  let record;
  try {
    record = JSON.parse(text);
  } catch {
    return { text };
  }
  // What a crash's record says about the machine can only be compared by its type.
  for (const name of ['date', 'process', 'os', 'trace']) {
    if (record.exception && name in record) record[name] = typeof record[name];
  }
  return { record };
}

const toLines = (written) => written.split(eol).slice(0, -1).map(toLine);

/** An error whose stack is the same in every run. */
function failure(message, properties) {
  const error = Object.assign(new Error(message), properties);
  error.stack = `Error: ${message}\n    at save (shelf.js:4:9)\n    at main (app.js:12:3)`;
  return error;
}

/** Makes loggers in the given way. `settle` waits for their lines, and puts `log` back as it was. */
function loggersFor(load, way) {
  const winston = load('winston');
  if (way === 'winston') return { createLogger: winston.createLogger, settle: nextTurn };

  const { createLogger, configure, log } = load('winston-scope');
  const membersOfLog = Object.getOwnPropertyDescriptors(log);
  const defaults = { transports: undefined, level: undefined };
  const made = [];
  return {
    createLogger(winstonOptions) {
      const options = withoutOurOutput(winstonOptions, winston);
      if (way !== 'configure' || made.length > 0) made.push(createLogger(options));
      else {
        configure(options);
        for (const name of Object.keys(options)) defaults[name] = undefined;
        made.push(log);
      }
      return way === 'log.winston' ? made.at(-1).winston : made.at(-1);
    },
    async settle() {
      await Promise.all(made.map((logger) => logger.flush()));
      if (!made.includes(log)) return;
      log.winston.clear();
      configure(defaults);
      for (const name of Object.keys(log)) delete log[name];
      Object.defineProperties(log, membersOfLog);
      Object.assign(log, { silent: false, defaultMeta: undefined });
    },
  };
}

/** What every scenario is given. */
function basicsFor(load, way, createLogger) {
  const winston = load('winston');
  const { format } = winston;
  return {
    createLogger,
    winston,
    format,
    failure,
    /** The commonest text format, which shows no fields. */
    brief: () => format.printf(({ level, message }) => `${level}: ${message}`),
    terminal: (options) => new winston.transports.Console({ eol, ...options }),
    inRequest: (work) =>
      way === 'winston' ? work() : load('winston-scope').context.run(REQUEST, work),
  };
}

async function runHere(load, scenario, way) {
  const winston = load('winston');
  const { createLogger, settle } = loggersFor(load, way);
  const outcome = { lines: {} };
  const collect = (name) => {
    outcome.lines[name] = [];
    return new Writable({
      write(chunk, encoding, done) {
        outcome.lines[name].push(...toLines(String(chunk)));
        done();
      },
    });
  };
  const given = {
    ...basicsFor(load, way, createLogger),
    stream: (options, name = 'stream') =>
      new winston.transports.Stream({ stream: collect(name), eol, ...options }),
    /** A transport of the application's own, which keeps what `read` makes of each record. */
    custom(read, options) {
      const kept = collect('custom');
      const log = (info, done) => {
        kept.write(JSON.stringify(read(info)) + eol);
        done();
      };
      return new winston.Transport({ log, ...options });
    },
  };

  const realConsole = globalThis.console;
  globalThis.console = new Console(collect('stdout'), collect('stderr'));
  try {
    outcome.returned = await scenario(given);
  } catch (error) {
    // A scenario that breaks on winston by mistake would otherwise test nothing.
    if (way === 'winston') throw error;
    outcome.thrown = error.message;
  } finally {
    await settle();
    globalThis.console = realConsole;
  }
  return outcome;
}

/** Never rejects. The child's File transports write to a folder that is read after its exit. */
function runInChild(caller, file, name, way) {
  const cwd = fs.mkdtempSync(join(tmpdir(), 'winston-scope-'));
  const args = [__filename, caller, file, name, way];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd, timeout: 90_000 }, (error, stdout, stderr) => {
      const lines = { stdout: toLines(stdout) };
      for (const filename of fs.readdirSync(cwd)) {
        const written = fs.readFileSync(join(cwd, filename), 'utf8');
        // Whether an unused File has been opened by the exit is a matter of timing.
        if (written) lines[filename] = toLines(written);
      }
      fs.rmSync(cwd, { recursive: true });
      const thrown = /^The scenario threw: (.*)/m.exec(stderr)?.[1];
      resolve({ lines, thrown, exitCode: error ? (error.signal ?? error.code) : 0 });
    });
  });
}

/**
 * winston's exit at a crash races with its Files, and may lose their lines. Letting the writes
 * finish makes its outcome the same in every run. Our own exit gets no such help.
 */
function exitOnceWritten(code) {
  process.removeAllListeners('beforeExit');
  process.exitCode = code;
}

function runAsChild(caller, file, name, way) {
  if (way === 'winston') process.exit = exitOnceWritten;
  const load = createRequire(caller);
  const { File } = load('winston').transports;
  try {
    require(`./scenarios/${file}`)[name]({
      ...basicsFor(load, way, loggersFor(load, way).createLogger),
      file: (filename, options) => new File({ filename, eol, ...options }),
      throwSoon: (error = failure('shelf fell')) =>
        setImmediate(() => {
          throw error;
        }),
      rejectSoon: (reason = failure('shelf fell')) => setImmediate(() => Promise.reject(reason)),
    });
  } catch (error) {
    console.error(`The scenario threw: ${error.message}`);
    process.exit(70);
  }
}

if (require.main === module) runAsChild(...process.argv.slice(2));

module.exports = { runHere, runInChild };
