import { isClosing } from '../../format/pretty/headline';
import type { Data, DataRecord } from '../../values/data';
import { asSummary, requestIn } from '../read/summaries';
import { timeOf } from '../read/time';
import type { Found } from './gather';

/** A request, job or span. */
export interface Node {
  /** Its closing line, or its first line when that was sampled out or never written. */
  readonly head: Found;
  readonly isClosed: boolean;
  start: number;
  end: number;
  readonly lines: DataRecord[];
  readonly children: Node[];
}

/** A line whose time is unknown comes first. */
export function placeInTime(record: DataRecord): number {
  return timeOf(record) || 0;
}

/** What the lines of one step share. Other loggers have no spans, so there it is their source. */
function stepOf({ record, file }: Found): Data {
  return (
    record.span_id ??
    JSON.stringify([file, record.service, record.hostname, record.pid, record.request_id])
  );
}

/** The last line that another logger writes for a request stands in for a summary. */
function withSummaries(lines: readonly Found[]): Found[] {
  const requests = new Map<Data, DataRecord>();
  for (const found of lines) {
    const request = requestIn(found.record);
    if (request) requests.set(stepOf(found), request);
  }
  return lines.map((found) => ({
    ...found,
    record: asSummary(found.record, requests.get(stepOf(found))) ?? found.record,
  }));
}

function nodeFor(head: Found): Node {
  const isClosed = isClosing(head.record);
  const end = placeInTime(head.record);
  const start = isClosed ? end - (head.record.duration_ms as number) : end;
  return { head, isClosed, start, end, lines: [], children: [] };
}

/** For a line in a span that wrote no closing line, such as one of OpenTelemetry's own. */
function enclosing(nodes: Node[], { record, file }: Found): Node | undefined {
  const time = placeInTime(record);
  return nodes.find(({ head, start, end, isClosed }) => {
    const isSameService = head.file === file && head.record.service === record.service;
    const isSameUnit =
      head.record.request_id === record.request_id && head.record.log_type !== 'span';
    return isClosed && isSameService && isSameUnit && start - 1 <= time && time <= end;
  });
}

function isWithin(node: Node | undefined, ancestor: Node, parents: Map<Node, Node>): boolean {
  for (let at = node; at; at = parents.get(at)) if (at === ancestor) return true;
  return false;
}

/** Links lines into trees, by `parent_span_id` and the `call_ids` that lead to other services. */
export function treesOf(gathered: readonly Found[]): Node[] {
  const lines = withSummaries(gathered);
  const nodes = lines.filter(({ record }) => isClosing(record)).map(nodeFor);
  const byId = new Map<Data | undefined, Node>();
  for (const node of nodes) {
    const { call_ids: calls } = node.head.record;
    if (Array.isArray(calls)) for (const id of calls) byId.set(id, node);
  }
  for (const node of nodes) byId.set(stepOf(node.head), node);

  for (const found of lines) {
    if (isClosing(found.record)) continue;
    let node = byId.get(stepOf(found)) ?? enclosing(nodes, found);
    if (!node) {
      nodes.push((node = nodeFor(found)));
      byId.set(stepOf(found), node);
    }
    node.lines.push(found.record);
    if (node.isClosed) continue;
    // Exports often have the newest line first.
    node.start = Math.min(node.start, placeInTime(found.record));
    node.end = Math.max(node.end, placeInTime(found.record));
  }

  const parents = new Map<Node, Node>();
  for (const node of nodes.sort((a, b) => a.start - b.start)) {
    const { parent_span_id: parentId, log_type: type } = node.head.record;
    const linked = parentId === undefined ? undefined : byId.get(parentId);
    const parent = linked ?? (type === 'span' ? enclosing(nodes, node.head) : undefined);
    // The IDs come from a file, and may well form a loop.
    if (!parent || isWithin(parent, node, parents)) continue;
    parents.set(node, parent);
    parent.children.push(node);
  }
  return nodes.filter((node) => !parents.has(node));
}

/** The parts of the trees that begin with `id`. A trace can hold other requests beside it. */
export function branchesOf(trees: readonly Node[], id: string): Node[] {
  return trees.flatMap((node) => {
    const records = [node.head.record, ...node.lines];
    const isOurs = records.some((record) => record.request_id === id || record.trace_id === id);
    return isOurs ? [node] : branchesOf(node.children, id);
  });
}
