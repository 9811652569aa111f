import { BOLD, CYAN, DIM, RED } from '../../format/pretty/colour';
import { textOf } from '../../format/pretty/fields';
import { durationText } from '../../format/pretty/headline';
import { Page, widthOf, type Piece } from '../../format/pretty/page';
import type { View } from '../../format/pretty/view';
import { counted, dateTime, grouped } from '../terminal';
import { titleOf, type ErrorGroup, type Group, type Tally } from './tally';
import type { Bars } from './timeline';

const SHOWN_ROUTES = 20;
const SHOWN_ERRORS = 10;
const LONGEST_MESSAGE = 160;
const HEADINGS = ['count', 'failed', 'p50', 'p95', 'p99'];
/** A full block would touch the row above. */
const BLOCKS = '·▁▂▃▄▅▆▇';
const [FEWEST_BARS, MOST_BARS] = [12, 40];
/** The width that the table is laid out for when it is on no terminal. */
const USUAL_WIDTH = 100;
const GAP = 2;
const LOWER = 'failures  ';
const UNITS = Object.entries({ d: 864e5, h: 36e5, min: 6e4, s: 1e3, ms: 1 });

function chart(heights: number[]): string {
  const highest = Math.max(...heights) || 1;
  return heights
    .map((height) => BLOCKS[Math.ceil((height / highest) * (BLOCKS.length - 1))])
    .join('');
}

function lengthText(ms: number): string {
  const [unit, size] = UNITS.find(([, each]) => ms % each === 0) as [string, number];
  return `${ms / size} ${unit}`;
}

function gistOf(message: string): string {
  const gist = message.replace(/\s+/g, ' ');
  return gist.length > LONGEST_MESSAGE ? `${gist.slice(0, LONGEST_MESSAGE).toWellFormed()}…` : gist;
}

function cellsOf({ count, failed, durations }: Group): string[] {
  const percentiles = [0.5, 0.95, 0.99].map((share) => durationText(durations.at(share)));
  return [grouped(count), grouped(failed), ...percentiles];
}

/** Two rows for each route: its figures and requests, then its slowest and its failures. */
class RouteTable {
  readonly bars: Bars | undefined;
  private readonly widths: number[];
  private readonly titleWidth: number;
  private readonly chartColumn: number;

  constructor(
    private readonly page: Page,
    private readonly groups: Group[],
    { timeline }: Tally,
  ) {
    const rows = [HEADINGS, ...groups.map(cellsOf)];
    this.widths = HEADINGS.map((_, at) => Math.max(...rows.map((row) => row[at]?.length ?? 0)));
    const figures = this.widths.reduce((sum, width) => sum + width + GAP, 0);
    const free = (page.width === Infinity ? USUAL_WIDTH : page.width) - figures - GAP;
    const longest = Math.max(...groups.map(({ subject }) => widthOf(textOf(titleOf(subject)))));
    this.titleWidth = Math.max(Math.min(longest, free - FEWEST_BARS), 0);
    this.chartColumn = this.titleWidth + figures + GAP;
    const most = Math.min(Math.max(free - this.titleWidth, FEWEST_BARS), MOST_BARS);
    this.bars = timeline.first <= timeline.last ? timeline.bars(most) : undefined;
  }

  draw(): void {
    const { page, bars } = this;
    this.figures(
      '',
      HEADINGS.map((heading) => [heading, DIM]),
    );
    if (bars) page.word([['over time', DIM]], GAP);
    for (const group of this.groups) {
      const colour = group.failed > 0 ? `${BOLD};${RED}` : DIM;
      const cells = cellsOf(group).map((cell, at): Piece => [cell, at === 1 ? colour : undefined]);
      this.figures(textOf(titleOf(group.subject)), cells);
      if (bars) page.word([[chart(group.all.heights(bars)), CYAN]], GAP);
      this.slowest(group);
      if (group.failedId !== null)
        page
          .row('  ')
          .words([['failed', DIM]])
          .word([[textOf(group.failedId)]]);
    }
  }

  private slowest(group: Group): void {
    const { page, bars } = this;
    const slowest = `slowest ${durationText(group.slowest.ms)}`;
    const id = textOf(group.slowest.id ?? '');
    page
      .row('  ')
      .words([[slowest, DIM]])
      .word([[id]]);
    if (!bars || group.failed === 0) return;
    const gap = this.chartColumn - LOWER.length - widthOf(`  ${slowest} ${id}`.trimEnd());
    const failures: Piece[] = [
      [LOWER, DIM],
      [chart(group.failures.heights(bars)), RED],
    ];
    if (gap > 0) page.word(failures, gap);
    else page.row(' '.repeat(this.chartColumn - LOWER.length), '  ').word(failures);
  }

  private figures(title: string, cells: Piece[]): void {
    const { page, titleWidth } = this;
    const isBeside = title !== '' && widthOf(title) <= titleWidth;
    if (title !== '') page.row('', '  ').words([[title, BOLD]]);
    if (!isBeside) page.row('', '  ');
    let pad = titleWidth - (isBeside ? widthOf(title) : 0);
    cells.forEach(([text, colour], at) => {
      page.word([[text.padStart((this.widths[at] as number) + GAP + pad), colour]], 0);
      pad = 0;
    });
  }
}

function drawErrors(page: Page, errors: ErrorGroup[]): void {
  const width = Math.max(...errors.map(({ count }) => grouped(count).length));
  const margin = ' '.repeat(width + GAP + 2);
  page.emptyRow().words([['Errors', BOLD]]);
  for (const { name, message, place, id, count } of errors) {
    page.row('  ', margin).words([[grouped(count).padStart(width)]]);
    page.words([[textOf(message ? `${name}: ${gistOf(message)}` : name), RED]], GAP);
    page.row(margin, `${margin}  `).words([[textOf(place)]]);
    if (id !== null) page.word([['example ', DIM], [textOf(id)]], GAP);
  }
}

/** The tally for people. */
export function report(tally: Tally, view: View): string {
  const page = new Page(view.width, view.hasColour);
  const routes = tally.routes(view.showsAll ? Infinity : SHOWN_ROUTES);
  const errors = tally.errors(view.showsAll ? Infinity : SHOWN_ERRORS);
  const table = new RouteTable(page, routes, tally);
  const failed = routes.reduce((sum, group) => sum + group.failed, 0);
  const units = [
    ...(tally.requests > 0 ? [counted(tally.requests, 'request')] : []),
    ...(tally.jobs > 0 ? [counted(tally.jobs, 'job')] : []),
  ];
  page
    .row()
    .words([
      [units.join(' and '), BOLD],
      [tally.isSampled ? ' (estimated from samples), ' : ', '],
      [`${grouped(failed)} failed`, failed > 0 ? `${BOLD};${RED}` : undefined],
    ]);
  if (table.bars) {
    const [from, to] = [dateTime(tally.timeline.first), dateTime(tally.timeline.last)];
    const day = from.slice(0, from.indexOf(' ') + 1);
    const period = `${from} to ${to.replace(day, '')}`.replace(/\.\d+/g, '');
    page.row().words([[`${period}, ${lengthText(table.bars.barMs)} a bar`, DIM]]);
  }
  page.emptyRow();
  table.draw();
  if (errors.length > 0) drawErrors(page, errors);
  return `${page.text}\n`;
}
