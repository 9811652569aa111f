// Finds the smallest parts in which two results of one call differ.

/** A logfmt pair, such as `user.id=7` or `message="order placed"`. */
const PAIR = /([^\s=]+)=("(?:[^"\\]|\\.)*"|\S*)/g;

const isObject = (value) => typeof value === 'object' && value !== null;
const member = (value, name) => (Object.hasOwn(value, name) ? value[name] : undefined);

/** Unlike an assignment, this takes `__proto__` as an ordinary name. */
const put = (target, name, value) =>
  Object.defineProperty(target, name, { value, enumerable: true, configurable: true });

function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** `user.id=7` becomes `{ user: { id: 7 } }`. */
function parseLogfmt(text) {
  const fields = {};
  for (const [, dotted, value] of text.matchAll(PAIR)) {
    const names = dotted.split('.');
    const last = names.pop();
    let parent = fields;
    for (const name of names) {
      if (!isObject(member(parent, name))) put(parent, name, {});
      parent = parent[name];
    }
    const parsed = parseJson(value);
    const nested = typeof parsed === 'string' ? parseJson(parsed) : undefined;
    put(parent, last, [nested].find(isObject) ?? (parsed === undefined ? value : parsed));
  }
  return fields;
}

/** The data in a text: a whole line, or the JSON that `%j` put into a message. */
function parseText(text) {
  if (/^(@?timestamp|time|ts|0)=/.test(text)) return parseLogfmt(text);
  const [, start, json, end] = /^([^{[]*)([{[].*[}\]])([^}\]]*)$/s.exec(text) ?? [];
  const data = parseJson(json);
  return data && { '(around)': `${start}…${end}`, ...data };
}

/**
 * Lists `{ path, before, now }` for each value that differs. Two texts differ by the data in them.
 * If that is the same, as when only the order of the fields changed, the whole texts differ.
 */
function compare(before, now, path = []) {
  if (before === now) return [];
  if (typeof before === 'string' && typeof now === 'string') {
    const data = [before, now].map(parseText);
    const changes = data.every(isObject) ? compare(...data, path) : [];
    if (changes.length > 0) return changes;
  }
  if (!isObject(before) || !isObject(now) || Array.isArray(before) !== Array.isArray(now))
    return [{ path, before, now }];
  const names = new Set([...Object.keys(before), ...Object.keys(now)]);
  return [...names].flatMap((name) =>
    compare(member(before, name), member(now, name), [...path, name]),
  );
}

/**
 * Lists `{ place, path, before, now }`. The place is `output`, `faults`, or a part of what a
 * transport or a format got, such as `transport fields`. A lost or added line is one change,
 * whose place is `output lines`, `transport lines` or `format lines`.
 */
function changesBetween(before, now) {
  if (JSON.stringify(before) === JSON.stringify(now)) return [];
  const changes = [];
  const add = (place, found) => changes.push(...found.map((change) => ({ place, ...change })));
  add('faults', compare(before.faults.join(), now.faults.join()));
  for (const reader of ['output', 'transport', 'format']) {
    if (before[reader].length !== now[reader].length) {
      add(`${reader} lines`, [{ path: [], before: before[reader], now: now[reader] }]);
      continue;
    }
    before[reader].forEach((line, at) => {
      const newLine = now[reader][at];
      if (reader === 'output') return add(reader, compare(line, newLine));
      for (const part of ['fields', 'text', 'level', 'stack', 'splat'])
        add(`${reader} ${part}`, compare(line[part], newLine[part]));
    });
  }
  return changes;
}

module.exports = { changesBetween };
