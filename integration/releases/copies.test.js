// Several releases in one process. Whatever one copy of this build writes alone, two copies must
// write between them. The scenarios are in run-copies.js.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { after, describe, it } = require('node:test');
const { version } = require('winston-scope/package.json');
const { THIS_BUILD, buildOf, copyBuild } = require('./builds');

/** Changes the version that a build's code knows itself by. Returns how many files had it. */
function changeVersion(folder) {
  const files = readdirSync(join(folder, 'dist'), { recursive: true })
    .filter((name) => name.endsWith('.js'))
    .map((name) => join(folder, 'dist', name))
    .filter((file) => readFileSync(file, 'utf8').includes(`winston-scope@${version}`));
  for (const file of files) {
    const code = readFileSync(file, 'utf8');
    writeFileSync(file, code.replaceAll(`winston-scope@${version}`, 'winston-scope@99.0.0'));
  }
  return files.length;
}

const FOLDERS = {
  'this build': THIS_BUILD,
  'the same build': copyBuild(THIS_BUILD),
  'a later release': copyBuild(THIS_BUILD),
  0.1: buildOf('0.1'),
  0.2: buildOf('0.2'),
};
const filesWithVersion = changeVersion(FOLDERS['a later release']);

after(() => {
  for (const name of ['the same build', 'a later release'])
    rmSync(FOLDERS[name], { recursive: true });
});

/** Loads the copies in this order in a new process. Returns `{ results, services }` by pair. */
function run(order, pairs) {
  const folders = order.map((name) => [name, FOLDERS[name]]);
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [join(__dirname, 'run-copies.js'), JSON.stringify({ folders, pairs })],
    { encoding: 'utf8', env: {}, timeout: 60_000 },
  );
  const rows = stdout.split('\n').filter(Boolean);
  assert.deepEqual(
    { status, stderr, pairs: rows.length },
    { status: 0, stderr: '', pairs: pairs.length },
  );
  return rows.map((row) => JSON.parse(row));
}

const runAlone = (name) => run([name], [[name, name]])[0].results;

function ordersOf(names) {
  if (names.length === 1) return [names];
  return names.flatMap((first) =>
    ordersOf(names.filter((name) => name !== first)).map((rest) => [first, ...rest]),
  );
}

/** Release 0.2 drops its lines when it loads after 0.1, whether or not this build is there. */
const isBrokenIn = (order, name) =>
  name === '0.2' && order.slice(0, order.indexOf(name)).includes('0.1');

/** Why a scenario does not hold with these other copies, or `false`. */
function reasonToSkip(scenario, others) {
  if (scenario !== "a context around Express's next") return false;
  return others.includes('0.1') && others.includes('0.2') && "0.2's hook fails 0.1's requests";
}

const alone = runAlone('this build');

describe('one copy alone', () => {
  it("gives its lines the context's fields, and has no fault", () => {
    assert.deepEqual(
      alone['context.run'].lines.map((line) => line.tenant),
      ['acme', 'acme', 'acme', 'acme', undefined, undefined],
    );
    for (const [name, { thrown, faults }] of Object.entries(alone))
      assert.deepEqual({ name, thrown, faults }, { name, thrown: undefined, faults: [] });
  });

  for (const release of ['0.1', '0.2'])
    it(`writes what ${release} writes alone`, () => assert.deepEqual(runAlone(release), alone));

  it('has its version in its code', () => assert.notEqual(filesWithVersion, 0));
});

it('0.2 drops its lines after 0.1 without this build, so it is not tested in that order', () => {
  const [{ results }] = run(['0.1', '0.2'], [['0.2', '0.2']]);
  assert.deepEqual(results['no context'].lines, []);
});

// 0.2 goes before 0.1, because its contextFormat() warns if 0.1's has been called first.
for (const others of [['the same build'], ['a later release'], ['0.1'], ['0.2'], ['0.2', '0.1']]) {
  for (const order of ordersOf(['this build', ...others])) {
    it(`loading ${order.join(', then ')}`, async (t) => {
      const pairs = others
        .filter((name) => !isBrokenIn(order, name))
        .flatMap((name) => ordersOf(['this build', name]));
      const outcomes = run(order, pairs);

      for (const [at, [a, b]] of pairs.entries()) {
        const { results, services } = outcomes[at];
        for (const name of Object.keys(alone))
          await t.test(
            `${name}, where a is ${a} and b is ${b}`,
            { skip: reasonToSkip(name, others) },
            () => assert.deepEqual(results[name], alone[name]),
          );

        const isOneRelease = others.includes('the same build');
        await t.test(`${a} and ${b} ${isOneRelease ? 'share a' : 'share no'} configuration`, () =>
          assert.deepEqual(services, isOneRelease ? ['b', 'b'] : ['a', 'b']),
        );
      }
    });
  }
}
