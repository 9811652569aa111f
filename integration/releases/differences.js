// How this build differs from each release, by name.
//
// Each entry says whether it explains one change. It is given:
// - that change, `{ place, path, before, now }`, from changes.js;
// - the source of the call and its case, `{ options, redact, child, context, call }`;
// - all the changes of that call.
// Make an entry as narrow as you can: whatever it explains is no longer compared.
const { NAMES } = require('./cases');

const MASK = '[REDACTED]';
const CARD = '4242424242424242';

const text = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
const isAdded = ({ before }) => before === undefined;
const isMasked = ({ now }) => now === MASK;
const isUnmasked = ({ before }) => before === MASK;
const isNamed = ({ path }, ...names) => names.includes(path.at(-1));
const isUnder = ({ path }, ...names) => path.some((name) => names.includes(name));

/** The names that are secret only by a case's `redact` option. */
const USERS_NAMES = [...NAMES.usersOwn, 'message', 'name', 'total'];

const isEmptyOrBoolean = ({ now }) => ['true', 'false', 'null', '', '[]', '{}'].includes(text(now));
/** A field such as `0: 'a'`, which comes from spreading a text. */
const isCharacter = ({ path, now }) => /^\d+$/.test(path.at(-1)) && text(now)?.length === 1;
const isError = ({ now }) => typeof now?.stack === 'string';

/**
 * Explains all the changes of a call whose message still has this placeholder `before` or `now`.
 * When a placeholder takes no argument, the other arguments move too.
 */
const leavesUnfilled = (when, placeholder) => (_change, source, changes) => {
  // The message itself may be masked.
  if (source.redact.includes("'message'")) return placeholder.test(source.call);
  return changes.some(
    (change) => change.path.join() === 'message' && placeholder.test(change[when]),
  );
};

/** As for two lines that differ only in the order of their fields. */
const hasSameCharacters = (before, now) =>
  typeof before === 'string' &&
  typeof now === 'string' &&
  [...before].sort().join() === [...now].sort().join();

/** Whether a text is the same as before, but for parts that are now masked. */
const isMoreMasked = ({ before, now }) =>
  typeof before === 'string' &&
  typeof now === 'string' &&
  now.includes(MASK) &&
  now.split(MASK).every((part) => before.includes(part));

/** Whether a text starts as before, but for its line breaks, and may go on. */
const saysMore = ({ before, now }) =>
  typeof before === 'string' &&
  typeof now === 'string' &&
  now.replace(/\n {4}/g, '\\n').startsWith(
    before
      .trimEnd()
      .replace(/\n {4}/g, '\\n')
      .replace(/\\u001b\[\d+m/g, ''),
  );

/** Whether a text has more masks than before after names that a user's key matches. */
const masksUsersName = ({ before, now }) => {
  const count = (value) =>
    text(value)?.match(new RegExp(`(${USERS_NAMES.join('|')})[\\\\":=]+\\[REDACTED`, 'g'))?.length;
  return count(now) > (count(before) ?? 0);
};

const isAfterLabel = (change, { call }) =>
  isMasked(change) &&
  call.includes("'password:',") &&
  (change.path.join().endsWith('args,0') || change.place.endsWith('splat'));

const OWN_MESSAGE = "The key `message` leaves the line's own message";

const SINCE_BOTH = {
  [OWN_MESSAGE]: (change, { redact }, changes) => {
    const wasMasked = ({ path, before }) =>
      ['message', '(Error)', ''].includes(path.join()) &&
      /^(\w+: |[\d:.]+ [A-Z]+ +(\S+ +)?)?\[REDACTED\](\n?$| {2})/.test(text(before));
    // A masked field `message` no longer repeats the message, and placeholders may show again.
    const follows =
      (isNamed(change, 'field_message') && isMasked(change)) ||
      (change.place.endsWith('splat') && change.now === undefined);
    return redact.includes("'message'") && (follows ? changes.some(wasMasked) : wasMasked(change));
  },
  "Rendered text keeps a stack's rows, and gains a reason, a headline or the fields": (
    change,
    { options },
  ) => options.includes('printf') && saysMore(change),
  'A format that renders text runs twice for the first line that needs more': (
    { place, before, now },
    { options },
  ) => options.includes('printf') && place === 'format lines' && now.length === before.length + 1,
  'Under datadog, a name that Datadog reserves gives way': ({ path }, { options }) =>
    options.includes("'datadog'") && /^(field_)?host$/.test(path[0]),
};

/** What has changed on purpose since each release. List these in the changelog too. */
const INTENDED = {
  0.1: {
    ...SINCE_BOTH,
    'Formats and transports get the splat': (change) =>
      change.place.endsWith('splat') && isAdded(change),
    'Formats and transports get an error as an Error': (change) =>
      change.place.endsWith('fields') && isNamed(change, '(Error)') && isAdded(change),
    "Formats and transports get an error's stack as `stack`": (change, { options }) =>
      isAdded(change) &&
      (change.place.endsWith('stack') ||
        (change.path.join() === 'stack' &&
          (change.place.endsWith('fields') || options.includes('format.json()')))),
    'A format gets a text with an error that is logged alone': (change) =>
      change.place === 'format text' && isAdded(change) && change.path.length === 0,
    'splat() copies the properties of an error or an argument onto the line, as in winston': (
      change,
      { options },
    ) => options.includes('splat()') && isAdded(change) && !isCharacter(change),
    'A format runs at the call on the lines that debugOnError holds': ({ place }, { context }) =>
      place === 'format lines' && context.includes('debugOnError'),
    'The text of the pretty style has changed': ({ place }, { options }) =>
      place === 'output' && options.includes("'pretty'"),

    "An error's message that the key `message` masks is masked where the line repeats it": (
      change,
      { redact, call },
    ) =>
      redact.includes("'message'") &&
      /Error|Refusal|failure/.test(call) &&
      ['message', ''].includes(change.path.join()) &&
      isMoreMasked(change),
    "A path may leave out a list's index": ({ path, now }, { redact }) =>
      redact.includes("'*.ssn'") && now === MASK && /^[^,]+(,\d+)+,ssn$/i.test(path.join()),
    'Plurals, vendor keys and card security codes are masked': (change) =>
      isMasked(change) && isNamed(change, 'passwords', 'STRIPE_KEY', 'cvv', 'max_tokens'),
    'A card number is masked under any name': ({ before, now }) =>
      now !== undefined && text(before)?.replaceAll('4242424242424242', MASK) === now,
    'A secret after `name:` in text is masked': ({ before, now }) =>
      typeof before === 'string' && before.replace(/(?<=password: )mark\d+/g, MASK) === now,
    'A value beside a secret name is masked': (change) =>
      isMasked(change) && isNamed(change, 'value'),
    'The argument after a message such as `password:` is masked': isAfterLabel,
    'Booleans, null and empty values are shown under a built-in name': (change) =>
      (isUnmasked(change) && isEmptyOrBoolean(change) && isNamed(change, ...NAMES.secret)) ||
      (isNamed(change, 'message') &&
        text(change.now)?.replace(/(?<="password":)(true|false)/g, `"${MASK}"`) === change.before &&
        !isAdded(change)),
    'An error is shown under a built-in name': (change) =>
      isUnmasked(change) && isError(change) && isNamed(change, ...NAMES.secret),
    'A count is shown under a plural': (change) =>
      isUnmasked(change) &&
      isNamed(change, 'passwords') &&
      /^(-?\d|-Infinity|NaN)/.test(change.now),
    'A pagination token is shown': (change) =>
      isUnder(change, 'nextPageToken') && isUnmasked(change),
    'The key `pin` leaves `hairpin`': (change) => isUnmasked(change) && isNamed(change, 'hairpin'),

    "An error's inherited status is shown, or counted if there is no room": (change, { call }) =>
      (isAdded(change) && isNamed(change, 'status', 'field_status') && change.now === 403) ||
      (call.includes('Refusal') && isNamed(change, '[Truncated]')),
    'An instance with only private state shows its class': ({ before, now }) =>
      (now === '[Vault]' && [undefined, '{}'].includes(text(before))) ||
      (typeof now === 'string' && now.replace(/"?\[Vault\]"?/g, '{}') === before),
    "A child's fields are what their toJSON returns": (change, { child }) =>
      child.includes('Model') && isUnder(change, 'dataValues', 'tenant'),
    "A call's fields are what their toJSON or serializer returns": (_change, { call }, changes) =>
      /(\(|, )(\(\{ hidden|\(\{ toJSON|new Model|new Money)/.test(call) &&
      changes.some(
        (change) =>
          change.now === undefined && isNamed(change, 'hidden', 'toJSON', 'dataValues', 'cents'),
      ),
    '%i, %f and %O are filled': leavesUnfilled('before', /%[ifO]/),
    'A placeholder that runs on, as in `20%off` or `%dms`, takes no object': leavesUnfilled(
      'now',
      /20%off|%dms/,
    ),
    'A line that is too long keeps more when a secret in it is masked': (
      { path },
      { options, call },
    ) => options.includes('lineBytes') && call.includes("'password:',") && path[0] === 'args',
    'What is masked in an error is masked in its stack too': (change) =>
      isNamed(change, 'stack', 'stack_trace') && isMoreMasked(change),
    '%o keeps the line breaks of a stack': ({ path, before, now }) =>
      path[0] === 'message' && typeof now === 'string' && now.replaceAll('\n', '') === before,
    "Under ecs, a plain value gives way to ECS's object of that name": (change, { options }) =>
      options.includes("'ecs'") &&
      /^(field_)?(user|host|email|error|service)$/.test(change.path[0]),
    "A line's own fields do not count towards limits.entries": ({ path }, { options, call }) =>
      options.includes('entries: 3') &&
      call === '' &&
      /^(fields,|event,)?(\[Truncated\]|(field_)?(duration|duration_ms|parent_span_id))$/.test(
        path.join(),
      ),
    'A field that was renamed, cut from a child, or named `__proto__` has another place': ({
      before,
      now,
    }) => /field_|__proto__|more fields/.test(text(before)) && hasSameCharacters(before, now),
  },
  0.2: {
    ...SINCE_BOTH,
    "A user's key masks every value, and a name that has no word breaks": (change, source) =>
      (source.redact !== 'undefined' || source.child.includes('redact')) &&
      ((isUnder(change, ...USERS_NAMES) && isMasked(change)) ||
        masksUsersName(change) ||
        (source.redact.includes("'message'") &&
          isNamed(change, '(Error)') &&
          isMoreMasked(change))),
    'A job named `refresh token` shows its count': ({ before, now }, { context }) =>
      context.includes('refresh token') &&
      (now === 1
        ? before === MASK
        : text(before)?.replace(`received=${MASK}`, 'received=1') === now),
    'A number under a name such as `id` is no card': ({ path, before, now }) =>
      path.length === 0
        ? /(id|order|total)=\W*4242/.test(now) && now.replaceAll(CARD, MASK) === before
        : isUnder({ path }, 'id', 'order', 'total') && before === MASK && text(now) === CARD,
    'Any kind of argument after a label is masked': isAfterLabel,
    'splat() makes no field of each character of a text': ({ path, before, now }, { options }) =>
      options.includes('splat()') &&
      (now === undefined
        ? isCharacter({ path, now: before })
        : path.length === 0 && text(before)?.replace(/(?<= )\d+=\S /g, '') === now),
    'A transport that reads the splat gets `stack` as others do, without listing it': (
      { place, path },
      _source,
      changes,
    ) =>
      (place === 'transport stack' || (place === 'transport fields' && path.join() === 'stack')) &&
      changes.some(
        (listed) =>
          listed.place === 'transport fields' &&
          changes.some((read) => read.place === 'transport stack' && read.now === listed.before),
      ),
    'A plain winston logger keeps its debug lines on a shared transport': (
      change,
      { context, call },
    ) => context.includes('plainWinston') && call === '' && change.place === 'transport lines',
    'Under a schema, a field `error` that is null or false is no error': ({ path, before, now }) =>
      (path[0] === 'error' && [null, false].includes(before?.message)) ||
      (path[0] === 'field_error' && [null, false].includes(now)),
    'A placeholder is filled before a letter that is not ASCII': leavesUnfilled(
      'before',
      /%[sjo][登ü]/,
    ),
  },
};

/** What this build has wrong, and a release did not. Delete an entry when its fault is mended. */
const KNOWN_FAULTS = {
  0.1: {
    'errors() loses a field named `__proto__`': ({ path, now }, { options }) =>
      options.includes('errors(') && path.join() === '__proto__' && now === undefined,
  },
  0.2: {},
};

/** The intended differences that may show what a user's own rule masked. */
const SHOWN_ON_PURPOSE = ['The key `pin` leaves `hairpin`', OWN_MESSAGE];

module.exports = { INTENDED, KNOWN_FAULTS, SHOWN_ON_PURPOSE };
