// Every difference from winston that we intend. docs/migrating.md tells users of the same ones.
// Each rule is given winston's line and ours, and removes its own difference and nothing else.
const { isDeepStrictEqual, stripVTControlCharacters } = require('node:util');

/** The context that a scenario's `inRequest` opens. */
const REQUEST = { request_id: 'request-7' };

/** Without a Console transport, we also write to stdout. */
function withoutOurOutput(options = {}, winston) {
  const isConsole = (transport) => transport instanceof winston.transports.Console;
  return [options.transports].flat().some(isConsole) ? options : { ...options, output: false };
}

const isObject = (value) => typeof value === 'object' && value !== null;

/** Rules for JSON lines. Each one changes the two records in place. */
const IN_RECORDS = {
  'a line always has a timestamp'(winston, ours) {
    if (!('timestamp' in winston) && ours.timestamp === 'TIME') delete ours.timestamp;
  },

  "a line has its context's fields"(winston, ours) {
    if (ours.request_id === REQUEST.request_id) delete ours.request_id;
  },

  'secrets are masked'(winston) {
    if ('password' in winston) winston.password = '[REDACTED]';
  },

  'a very long string is cut'(winston, ours) {
    const isCut = winston.dump?.length > 100_000 && ours.dump?.length < winston.dump.length;
    if (isCut && ours.dump.startsWith(winston.dump.slice(0, 1000))) winston.dump = ours.dump;
  },

  'arguments that winston drops are kept in `args`'(winston, ours) {
    if (!('args' in winston) && Array.isArray(ours.args)) delete ours.args;
  },

  "a crash has its stack under `error`, and not winston's facts of the process"(winston, ours) {
    if (!ours.fatal || !(ours.exception || ours.rejection)) return;
    if (winston.message === `${ours.message}\n${ours.error.stack}`) winston.message = ours.message;
    for (const name of ['date', 'error', 'os', 'process', 'stack', 'trace']) delete winston[name];
    for (const name of ['error', 'fatal']) delete ours[name];
  },

  'an error in a field keeps its name, message and stack'(winston, ours) {
    for (const [name, value] of Object.entries(ours)) {
      if (!value?.stack || !isObject(winston[name]) || winston[name].stack) continue;
      for (const part of ['name', 'message', 'stack']) delete value[part];
    }
  },

  'a logged error is whole under `error`, and not spread over the record'(winston, ours) {
    const { error } = ours;
    if (!error?.stack || 'error' in winston) return;
    if (winston.message === `${ours.message} ${error.message}`) winston.message = ours.message;
    winston.message ??= error.message;
    for (const name of Object.keys(error)) {
      if (!(name in ours) && isDeepStrictEqual(winston[name], error[name])) delete winston[name];
    }
    delete ours.error;
  },

  'a field named `message` is `field_message`, and not part of the message'(winston, ours) {
    if (winston.message !== `${ours.message} ${ours.field_message}`) return;
    winston.message = ours.message;
    delete ours.field_message;
  },

  'a message is always text, and a lone object gives fields'(winston) {
    if (isObject(winston.message)) Object.assign(winston, winston.message, { message: '' });
    if (typeof winston.message === 'number') winston.message = String(winston.message);
  },
};

/** The pieces of data in a text: its words, numbers and colours. */
const piecesOf = (text) =>
  text.replace(/\[object Object\]|\bundefined\b/g, '').match(/\x1b\[\d+m|[\p{L}\p{N}]+/gu) ?? [];

function saysMore(ours, winston) {
  const rowsOf = (text) => text.trimEnd().split('\n').length;
  const escapesOf = (text) => text.split(/\\n|\\u001b/).length;
  const isSpelledOut = escapesOf(ours) > escapesOf(winston) && !ours.includes('"stack":');
  if (rowsOf(ours) < rowsOf(winston) || isSpelledOut) return false;
  const extra = piecesOf(ours);
  for (const piece of piecesOf(winston)) {
    if (!extra.includes(piece)) return false;
    extra.splice(extra.indexOf(piece), 1);
  }
  return extra.length > 0;
}

/** Rules for other lines. Each one changes the `text` of the two lines in place. */
const IN_TEXTS = {
  "a message's own colours and last line break are dropped"(winston, ours) {
    if (!winston.text.endsWith('\n') || ours.text.endsWith('\n')) return;
    winston.text = stripVTControlCharacters(winston.text).slice(0, -1);
  },

  'later rows are indented'(winston, ours) {
    const rows = winston.text.split('\n');
    const unindent = (row, index) =>
      index > 0 && /^\s/.test(row) && row.trimStart() === rows[index]?.trimStart()
        ? rows[index]
        : row;
    ours.text = ours.text.split('\n').map(unindent).join('\n');
  },

  'a reason is not repeated when the stack shows it'(winston, ours) {
    const [first, second = ''] = ours.text.split('\n');
    const reason = second.replace(/^\s*\w*Error: /, '');
    if (reason !== second)
      winston.text = winston.text.replace(`${first} ${reason}\n`, `${first}\n`);
  },

  'a lone object is given to a format as its JSON text'(winston, ours) {
    const object = /\{.*\}$/.exec(winston.text)?.[0];
    if (object) ours.text = ours.text.replace(JSON.stringify(object), object);
  },

  '`%o` gives JSON'(winston) {
    winston.text = winston.text.replace(/found \{ (\w+): (\d+) \}/, 'found {"$1":$2}');
  },

  "a text may say more than winston's, and never less"(winston, ours) {
    if (saysMore(ours.text, winston.text)) ours.text = winston.text;
  },
};

/**
 * Scenarios that end otherwise on our logger, with what our outcome must show. All but the first
 * fail with an error at once, and `log.winston` has what they need.
 */
const OTHER_OUTCOMES = {
  'a message of several rows': /routes:\\\\nGET/,
  // winston then writes every level, and we write from `info` up.
  'a level from an empty variable': /^(?!.*"debug").*"info"/,
  // `log.audit` writes audit events.
  'a set with a level named audit': /cannot be named \\"audit/,
  // A handler may return what a log call returns, and a framework would send that.
  'chained calls': /undefined \(reading 'warn'\)/,
  "a method of the application's own, used on a child": /loan is not a function/,
  'instanceof Logger': /false/,
};

/**
 * winston 3.11 gives a rejection to the exception handlers too, and not to ordinary transports.
 * The newest winston does the reverse, and we follow the newest under every release.
 */
function routeRejectionAsNewest({ lines }) {
  const [rejection] = lines['rejections.log'] ?? [];
  if (!rejection) return;
  delete lines['crashes.log'];
  lines['all.log']?.push({ ...rejection });
}

/** Copies of two outcomes, which are equal if they differ only as we intend. */
function withoutIntendedDifferences(winstonOutcome, ourOutcome, version) {
  const expected = structuredClone(winstonOutcome);
  const actual = structuredClone(ourOutcome);
  if (version.startsWith('3.11.')) routeRejectionAsNewest(expected);
  for (const [transport, lines] of Object.entries(expected.lines)) {
    for (const [index, winston] of lines.entries()) {
      const ours = actual.lines[transport]?.[index] ?? {};
      if (winston.record && ours.record) {
        for (const rule of Object.values(IN_RECORDS)) rule(winston.record, ours.record);
      } else if ('text' in winston && 'text' in ours) {
        for (const rule of Object.values(IN_TEXTS)) rule(winston, ours);
      }
    }
  }
  return { expected, actual };
}

module.exports = { OTHER_OUTCOMES, REQUEST, withoutOurOutput, withoutIntendedDifferences };
