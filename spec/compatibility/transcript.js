// Turns what a program printed into rows that are the same on every run.
const { PARENT, SORTABLE, TRACE } = require('./stage');

/** Variables of the surrounding shell that would change the output. */
const UNSET = Object.fromEntries(
  [
    'LOG_LEVEL',
    'AWS_LAMBDA_LOG_LEVEL',
    '_X_AMZN_TRACE_ID',
    'LOG_FORMAT',
    'FORCE_COLOR',
    'NO_COLOR',
    'GOOGLE_CLOUD_PROJECT',
    'GCLOUD_PROJECT',
    'TRACEPARENT',
    'TRACESTATE',
    'BAGGAGE',
  ].map((name) => [name, undefined]),
);

const PAIR = /([^\s=]+)=("(?:[^"\\]|\\.)*"|\S*)/g;
const TIME = /\b(?!1970)\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z/g;
const FRAMES = /(?:(?:^|\n) *at .+)+/g;
const GIVEN_IDS = [PARENT, SORTABLE, TRACE];
const IDS = {
  sortable: /\breq_[\da-z]{26}\b/g,
  trace: /\b(?!(.)\1{30})[\da-f]{32}\b/g,
  span: /\b(?!(.)\1{15})[\da-f]{16}\b/g,
  request: /^[\da-z]{21}$/gi,
};

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** A logfmt row becomes its pairs, each with the text of its value, quotes included. */
function parseRow(row) {
  if (row.startsWith('{')) return JSON.parse(row);
  const pairs = [...row.matchAll(PAIR)].map(([, name, value]) => [name, value]);
  return { logfmt: Object.fromEntries(pairs), unparsed: row.replace(PAIR, '').trim() };
}

const parseRows = (text) => text.split('\n').filter(Boolean).map(parseRow);

/** Drops the members that `recorded` lacks. Arrays keep their length, so an added line shows. */
function withoutAdditions(value, recorded) {
  if (Array.isArray(value) && Array.isArray(recorded))
    return value.map((item, at) => withoutAdditions(item, recorded[at]));
  if (!isObject(value) || !isObject(recorded)) return value;
  const names = Object.keys(recorded).filter((name) => Object.hasOwn(value, name));
  return Object.fromEntries(
    names.map((name) => [name, withoutAdditions(value[name], recorded[name])]),
  );
}

/** Replaces what must vary. Minted IDs are numbered, so equal ones stay equal. */
function normalise(rows, programFolder) {
  const minted = new Map();
  const number = (kind, id) => {
    if (GIVEN_IDS.includes(id)) return id;
    if (!minted.has(id)) minted.set(id, `<${kind} ${minted.size + 1}>`);
    return minted.get(id);
  };

  function text(value) {
    for (const [kind, pattern] of Object.entries(IDS))
      value = value.replace(pattern, (id) => number(kind, id));
    return (
      value
        .replace(TIME, '<time>')
        .replace(FRAMES, '<frames>')
        .replaceAll(programFolder, '<program>')
        .replace(/127\.0\.0\.1:\d+/g, '127.0.0.1:<port>')
        // A trace that we start is sampled. Its other flags are no part of the promise.
        .replace(/^(00-<trace \d+>-<span \d+>)-0[13]$/, '$1-<sampled>')
    );
  }

  function visit(value, path) {
    if (Array.isArray(value)) return value.map((item) => visit(item, path));
    if (isObject(value))
      return Object.fromEntries(
        Object.entries(value).map(([name, item]) => [name, visit(item, `${path}.${name}`)]),
      );
    if (/\.(duration_ms|duration|latency)$/.test(path) && /^\d+(\.\d+)?s?$/.test(value))
      return `<${typeof value}>${String(value).endsWith('s') ? 's' : ''}`;
    if (/^\.(pid|hostname|instance_id)$/.test(path)) return `<${typeof value}>`;
    if (typeof value !== 'string' || path.endsWith('.buffer.preview')) return value;
    if (path.endsWith('.dd.span_id') && /^\d+$/.test(value))
      return `${number('span', BigInt(value).toString(16).padStart(16, '0'))} in decimal`;
    return text(value);
  }

  return visit(rows, '');
}

module.exports = { UNSET, normalise, parseRows, withoutAdditions };
