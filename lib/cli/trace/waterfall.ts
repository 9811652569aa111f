import { basename } from 'node:path';
import { BOLD, CYAN, DIM, levelColour, RED, YELLOW } from '../../format/pretty/colour';
import { FieldWriter, textOf, type Field } from '../../format/pretty/fields';
import { durationText, Headline } from '../../format/pretty/headline';
import { addMessage, levelOf } from '../../format/pretty/line';
import { Page } from '../../format/pretty/page';
import type { View } from '../../format/pretty/view';
import { isRecord, type Data, type DataRecord } from '../../values/data';
import { STDIN } from '../read/input';
import { dateTime } from '../terminal';
import { placeInTime, type Node } from './tree';

const TIME_WIDTH = 8;
/** A narrower terminal gets shorter bars. */
const ROOMY = 100;

/** What a node's own row shows, or what is too small a matter for the picture. */
const NOT_REPEATED = (
  'timestamp level message request_id trace_id span_id parent_span_id call_ids service version env ' +
  'method field_method path route error request_bytes response_bytes client_ip user_agent referer ' +
  'pid hostname instance_id req'
).split(' ');
const NOT_ON_LINES = [
  'timestamp',
  'level',
  'message',
  'logger',
  'request_id',
  'trace_id',
  'span_id',
];

function flatten(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node) => [node, ...flatten(node.children)]);
}

/** The names whose values `other` has as well. */
function sharedNames(record: DataRecord, other: DataRecord = {}): string[] {
  return Object.keys(record).filter(
    (name) => JSON.stringify(record[name]) === JSON.stringify(other[name]),
  );
}

const without = (record: DataRecord, hidden: readonly string[]): Field[] =>
  Object.entries(record).filter(([name]) => !hidden.includes(name));

function gistOf(error: Data | undefined): string {
  if (!isRecord(error)) return textOf(error);
  return [error.name, error.message, error.stack].map(textOf).filter(Boolean).join(': ');
}

function serviceOf({ head: { record, file } }: Node): string {
  return textOf(record.service ?? (file === STDIN ? undefined : basename(file)));
}

/** Draws trees of requests, jobs and spans, each with a duration bar and its lines. */
export class Waterfall {
  private readonly page: Page;
  private readonly fields: FieldWriter;
  private readonly barWidth: number;
  /** The blank start of a row that has no bar. */
  private readonly gutter: string;
  private readonly start: number;
  private readonly total: number;

  constructor(
    private readonly trees: readonly Node[],
    view: View,
  ) {
    this.page = new Page(view.width, view.hasColour);
    this.fields = new FieldWriter(this.page, view.showsAll);
    this.barWidth = view.width < ROOMY ? 12 : 20;
    this.gutter = ' '.repeat(this.barWidth + TIME_WIDTH + 3);
    const nodes = flatten(trees);
    this.start = nodes.reduce((least, node) => Math.min(least, node.start), Infinity);
    this.total = nodes.reduce((most, node) => Math.max(most, node.end - this.start), 0);
  }

  draw(): string {
    const { page } = this;
    const { request_id: request, trace_id: trace } = this.trees[0]?.head.record ?? {};
    page.row();
    for (const [name, value] of Object.entries({ request, trace, at: dateTime(this.start) }))
      if (value !== undefined) page.word([[`${name} `, DIM], [textOf(value)]], 2);
    page.emptyRow();
    for (const tree of this.trees) this.node(tree, '', '');
    return `${page.text}\n`;
  }

  private bar({ start, end, isClosed, head: { record } }: Node): void {
    const { barWidth } = this;
    const outcome = isClosed ? record.outcome : undefined;
    const cell = (time: number): number =>
      Math.min(
        Math.max(Math.round(((time - this.start) / (this.total || 1)) * barWidth), 0),
        barWidth,
      ) || 0;
    const from = Math.min(cell(start), barWidth - 1);
    const width = Math.max(cell(end) - from, 1);
    this.page.words([
      ['·'.repeat(from), DIM],
      ['█'.repeat(width), outcome === 'error' ? RED : outcome === 'aborted' ? YELLOW : CYAN],
      ['·'.repeat(barWidth - from - width), DIM],
      [` ${(isClosed ? durationText(end - start) : '?').padStart(TIME_WIDTH)}`],
    ]);
  }

  private node(node: Node, branch: string, indent: string, parent?: Node): void {
    const margin = (isTrunk: boolean): string => this.gutter + indent + (isTrunk ? '│  ' : '   ');
    this.page.row('', margin(node.children.length > 0));
    this.bar(node);
    this.page.words([[branch.trimEnd(), DIM]], 2);
    this.title(node, parent, margin(node.children.length > 0), branch ? 1 : 2);

    const items = [
      ...node.lines.map((line) => ({ time: placeInTime(line), line, child: undefined })),
      // A timestamp is cut to the millisecond, so a start worked out from one is up to 1 ms early.
      ...node.children.map((child) => ({ time: child.start + 1, line: undefined, child })),
    ].sort((a, b) => a.time - b.time);
    const lastChild = items.findLastIndex(({ child }) => child);
    items.forEach(({ line, child }, at) => {
      const isTrunk = at < lastChild;
      if (!child) return this.line(line, node, margin(isTrunk));
      this.node(
        child,
        indent + (isTrunk ? '├─ ' : '└─ '),
        indent + (isTrunk ? '│  ' : '   '),
        node,
      );
    });
    if (node.isClosed) this.error(node, margin(false));
  }

  private title(node: Node, parent: Node | undefined, margin: string, gap: number): void {
    const { page } = this;
    const { record } = node.head;
    const service = serviceOf(node);
    const isNamed = service !== '' && service !== (parent && serviceOf(parent));
    if (isNamed) page.words([[`${service}:`, BOLD]], gap);
    if (!node.isClosed) {
      const words = [textOf(record.method), textOf(record.path), '(no closing line)'];
      return void page.words([[words.filter(Boolean).join(' ')]], isNamed ? 1 : gap);
    }
    const headline = new Headline(record);
    headline.addTo(page, isNamed ? 1 : gap);
    const hidden = [
      ...NOT_REPEATED,
      ...headline.names,
      ...sharedNames(record, parent?.head.record),
    ];
    this.fields.add(without(record, hidden), margin, 2);
  }

  /** An error that rose through several steps is shown once, where it was thrown. */
  private error({ head: { record }, children }: Node, margin: string): void {
    const { error } = record;
    if (error === undefined) return;
    const gist = gistOf(error);
    if (children.some((child) => child.isClosed && gistOf(child.head.record.error) === gist))
      return;
    if (isRecord(error) && typeof error.stack === 'string')
      this.fields.add([['error', error]], margin);
    else this.page.row(margin, `${margin}  `).words([[gist, RED]]);
  }

  private line(line: DataRecord, node: Node, trunk: string): void {
    const { page } = this;
    const margin = `${trunk}  `;
    const shared = sharedNames(line, node.head.record).filter(
      (name) => name !== 'error' && (node.isClosed || NOT_REPEATED.includes(name)),
    );
    page.row(trunk, margin).words([[levelOf(line), levelColour(textOf(line.level))]]);
    addMessage(page, line);
    this.fields.add(without(line, [...NOT_ON_LINES, ...shared]), margin, 2);
  }
}
