// Gives this build and each release the same generated calls, and compares all that they let out.
// A difference passes only if differences.js names it. SEED=<number> tries other calls, in which
// a rare named difference may not occur.
const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { before, describe, it } = require('node:test');
const { inspect } = require('node:util');
const { RELEASES, THIS_BUILD, buildOf } = require('./builds');
const { MARK, generateCases } = require('./cases');
const { changesBetween } = require('./changes');
const { INTENDED, KNOWN_FAULTS, SHOWN_ON_PURPOSE } = require('./differences');

const SEED = Number(process.env.SEED ?? 20_260_105);
/** Each case makes four calls. */
const CASES = 1000;

/** Runs the cases on a build, in a process of its own. Returns one result for each call. */
async function run(folder, cases) {
  const child = fork(join(__dirname, 'run-cases.js'), [folder], { env: { TZ: 'UTC' } });
  let results;
  child.on('message', (message) => (results = message)).send(cases);
  const [code] = await once(child, 'close');
  assert.ok(
    code === 0 && results,
    `The build in ${folder} did not finish. It exited with ${code}.`,
  );
  return results.flat();
}

/** The source of each call. A case ends in an empty call, for the lines at its context's end. */
const sourcesOf = (cases) =>
  cases.flatMap(({ calls, ...source }) => [...calls, ''].map((call) => ({ ...source, call })));

function assertNone(findings, what) {
  const shown = inspect(findings.slice(0, 3), { depth: 6, maxStringLength: 1000 });
  assert.ok(findings.length === 0, `${findings.length} ${what}. The first are:\n${shown}`);
}

const marksIn = (value) => JSON.stringify(value)?.match(MARK) ?? [];
const hasRule = ({ redact }) => redact !== 'undefined';
const whereIs = ({ place, path }) => JSON.stringify([place, path]);

/** Where the release masked a value only because of the user's rule. */
const maskedByRule = ({ then, thenWithoutRule }) =>
  changesBetween(thenWithoutRule, then)
    .filter((change) => change.now === '[REDACTED]')
    .map(whereIs);

/** What the user's rule hid in the release and this build shows, apart from the named excuses. */
function leaksOf(call, excuses) {
  const isExcused = ({ names }) => names.some((name) => excuses.includes(name));
  const masked = maskedByRule(call);
  const inPlace = call.changes.filter(
    (change) => masked.includes(whereIs(change)) && change.now !== undefined && !isExcused(change),
  );
  // A text that the rule removed must not turn up in another place either, such as the splat.
  const allowed = marksIn([call.then, call.changes.filter(isExcused).map((change) => change.now)]);
  const removed = marksIn(call.thenWithoutRule).filter((mark) => !allowed.includes(mark));
  const elsewhere = new Set(marksIn(call.now).filter((mark) => removed.includes(mark)));
  return [...inPlace, ...elsewhere];
}

for (const release of Object.keys(RELEASES)) {
  describe(`this build beside release ${release}`, () => {
    const named = { ...INTENDED[release], ...KNOWN_FAULTS[release] };
    /** For each call: its source, its results, and how this build's differs from the release's. */
    let calls;

    before(async () => {
      const cases = generateCases(release, SEED, CASES);
      const folder = buildOf(release);
      // To learn what a user's rule masked, the release runs those cases again without it.
      const withoutRules = cases.filter(hasRule).map((each) => ({ ...each, redact: 'undefined' }));
      const results = await Promise.all([
        run(folder, cases),
        run(THIS_BUILD, cases),
        run(folder, withoutRules),
      ]);
      calls = sourcesOf(cases).map((source) => {
        const [then, now] = [results[0].shift(), results[1].shift()];
        const changes = changesBetween(then, now);
        const namesFor = (change) =>
          Object.keys(named).filter((name) => named[name](change, source, changes));
        return {
          source,
          then,
          now,
          thenWithoutRule: hasRule(source) && results[2].shift(),
          changes: changes.map((change) => ({ ...change, names: namesFor(change) })),
        };
      });
    });

    it('is compared on several thousand lines', () => {
      for (const [reader, least] of Object.entries({ output: 3000, transport: 3000, format: 1000 }))
        assert.ok(calls.flatMap(({ then }) => then[reader]).length >= least, reader);
    });

    it('differs only in the ways that are named', () => {
      const findings = calls.flatMap(({ source, changes }) => {
        const unnamed = changes.find(({ names }) => names.length === 0);
        return unnamed ? [{ source, ...unnamed }] : [];
      });
      assertNone(findings, 'calls differ in a way that differences.js does not name');
    });

    for (const name of Object.keys(named)) {
      const kind = name in KNOWN_FAULTS[release] ? 'a known fault' : 'on purpose';
      it(`still differs, ${kind}: ${name}`, () => {
        const isNeeded = calls.some(({ changes }) =>
          changes.some(({ names }) => names.length === 1 && names[0] === name),
        );
        assert.ok(isNeeded, 'No change needs this entry any more. Delete it from differences.js.');
      });
    }

    it("shows nothing that a user's own rule masked", () => {
      const ruled = calls.filter(({ source }) => hasRule(source));
      assert.ok(ruled.flatMap(maskedByRule).length > 500, 'The rules masked too little to tell.');
      const excuses = [...Object.keys(KNOWN_FAULTS[release]), ...SHOWN_ON_PURPOSE];
      const findings = ruled.flatMap((call) =>
        leaksOf(call, excuses).map((leak) => ({ source: call.source, leak })),
      );
      assertNone(findings, 'values are in clear');
    });
  });
}
