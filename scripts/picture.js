// Runs the README's first example, and draws what it printed as docs/picture.svg.
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { tryServer } = require('../spec/package/reader');

const ROOT = join(__dirname, '..');
const [CELL, ROW, MARGIN] = [8.4, 21, 16];
const BASIC_COLOURS = {
  31: '#ff7b72',
  32: '#56d364',
  33: '#e3b341',
  34: '#79c0ff',
  36: '#56d4dd',
};

/** A colour from the 6 × 6 × 6 cube of a 256-colour terminal. */
function cubeColour(index) {
  const steps = [36, 6, 1].map((size) => Math.floor((index - 16) / size) % 6);
  return `rgb(${steps.map((step) => (step === 0 ? 0 : 55 + 40 * step))})`;
}

/** The SVG attributes for the codes of one escape sequence. */
function attributesOf(codes) {
  if (codes.startsWith('38;5;')) return ` fill="${cubeColour(Number(codes.slice(5)))}"`;
  const attributeOf = (code) => {
    if (code === '1') return ' font-weight="bold"';
    if (code === '2') return ' fill-opacity="0.65"';
    return BASIC_COLOURS[code] ? ` fill="${BASIC_COLOURS[code]}"` : '';
  };
  return codes.split(';').map(attributeOf).join('');
}

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

function drawRow(row, at) {
  const spans = [...`\x1b[0m${row}`.matchAll(/\x1b\[([\d;]*)m([^\x1b]+)/g)].map(
    ([, codes, text]) => `<tspan${attributesOf(codes)}>${escape(text)}</tspan>`,
  );
  return `<text x="${MARGIN}" y="${MARGIN + 15 + at * ROW}" xml:space="preserve">${spans.join('')}</text>`;
}

/** Runs the example, and returns the picture. */
async function drawPicture() {
  const readme = readFileSync(join(ROOT, 'README.md'), 'utf8');
  const [, code, prose] = /^```js\n([^]*?)^```([^]*?)picture\.svg/m.exec(readme);
  const { stdout } = await tryServer(code, prose, { FORCE_COLOR: '1' });
  const rows = stdout.trimEnd().split('\n');
  const columns = Math.max(...rows.map((row) => row.replace(/\x1b\[[\d;]*m/g, '').length));
  const [width, height] = [Math.ceil(columns * CELL), rows.length * ROW].map((n) => n + 2 * MARGIN);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    '<rect width="100%" height="100%" rx="8" fill="#0d1117"/>',
    '<g font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="13.9" fill="#e6edf3">',
    ...rows.map(drawRow),
    '</g>',
    '</svg>\n',
  ].join('\n');
}

if (require.main === module)
  drawPicture().then((picture) => writeFileSync(join(ROOT, 'docs/picture.svg'), picture));

module.exports = { drawPicture };
