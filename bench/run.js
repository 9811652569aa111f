// npm run bench [-- [--beside <another built checkout>] case…]
const { mkdtempSync, rmSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join, resolve } = require('node:path');
const { parseArgs } = require('node:util');
const casesIn = require('./cases');
const verify = require('./verify');

const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];
const figure = (value) => value.toFixed(value < 100 ? 1 : 0);

let seed = 1;
const random = () => (seed = (seed * 48_271) % 2_147_483_647);
const shuffled = (rows) =>
  rows
    .map((row) => [random(), row])
    .sort(([a], [b]) => a - b)
    .map(([, row]) => row);

/** Starts each contender, and has them take turns. */
async function measureOnce({ contenders, measure, shared, differs, warmUps, rounds }, folder) {
  const rows = [];
  for (const [name, { target, beside, ...options }] of Object.entries(contenders)) {
    const file = join(folder, `contender-${rows.length}.log`);
    rows.push({
      name,
      target,
      beside,
      file,
      values: [],
      lines: 0,
      ...(await measure({ ...shared, ...options, file })),
    });
  }
  for (let round = 0; round < warmUps + rounds; round++) {
    // A contender's late work, such as its file's write-back, must not always fall on the same next one.
    for (const row of shuffled(rows)) {
      const { value, lines = 0, note } = await row.round();
      if (round >= warmUps) row.values.push(value);
      Object.assign(row, { note, lines: row.lines + lines });
    }
  }
  const written = new Set();
  for (const { stop, file, lines } of rows) {
    await stop?.();
    if (lines > 0) written.add(await verify(file, lines));
    rmSync(file, { force: true });
  }
  if (!differs && written.size > 1)
    throw new Error(`contenders wrote different lines:\n${[...written].join('\n')}`);
  return rows;
}

/** Two processes with the same code can differ by a tenth, so most cases start theirs several times. */
async function measureAll(aCase, folder) {
  const rows = await measureOnce(aCase, folder);
  for (let start = 1; start < aCase.starts; start++) {
    const more = await measureOnce(aCase, folder);
    rows.forEach((row, at) => row.values.push(...more[at].values));
  }
  return rows;
}

function print(rows) {
  for (const { name, values, target, beside, note } of rows) {
    const base = rows.find((row) => row.name === beside) ?? rows[0];
    // A machine's speed drifts, so a ratio is taken within each round.
    const ratios = values.map((value, round) => value / base.values[round]);
    const spread = (all, format) =>
      `(${format(quantile(all, 0.25))} to ${format(quantile(all, 0.75))})`;
    const ratio = quantile(ratios, 0.5);
    const columns = [
      name.padEnd(32),
      figure(quantile(values, 0.5)).padStart(6),
      spread(values, figure).padEnd(16),
      `${ratio.toFixed(2)}× ${spread(ratios, (value) => value.toFixed(2))}`,
      target && `target ${Number(target.toFixed(2))}×: ${ratio >= target ? 'met' : 'MISSED'}`,
      note,
    ];
    console.log(`  ${columns.filter(Boolean).join('  ')}`);
  }
}

/** Adds the package as another checkout has built it, to see what a change costs. */
function withOtherBuild({ contenders, shared }, checkout) {
  if (!checkout) return contenders;
  const others = Object.entries(contenders)
    .filter(([, options]) => ({ ...shared, ...options }).contender === 'scope')
    .map(([name, options]) => [
      `other build: ${name}`,
      { ...options, beside: name, checkout: resolve(checkout) },
    ]);
  return { ...contenders, ...Object.fromEntries(others) };
}

async function main(folder) {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: { beside: { type: 'string' } },
  });
  const cases = casesIn(folder);
  const unknown = positionals.find((name) => !Object.hasOwn(cases, name));
  if (unknown)
    throw new Error(`unknown case "${unknown}". Use any of: ${Object.keys(cases).join(', ')}.`);
  console.log(
    `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}. Medians (quartiles), and ratios to the first row. Those of another build are to the same row of this one.`,
  );
  for (const name of positionals.length > 0 ? positionals : Object.keys(cases)) {
    const { title, unit } = cases[name];
    console.log(`\n${name}: ${title}, in ${unit}`);
    const contenders = withOtherBuild(cases[name], values.beside);
    print(await measureAll({ starts: 1, warmUps: 5, ...cases[name], contenders }, folder));
  }
}

const folder = mkdtempSync(join(tmpdir(), 'winston-scope-bench-'));
main(folder).finally(() => rmSync(folder, { recursive: true }));
