import type { OnFound } from './mask';
import type { SecretNames } from './names';
import { endOf, endOfBrackets } from './quotes';

// A Kubernetes Secret keeps its values under `data` and `stringData`, whatever their own names.

export const KUBERNETES_REASON = 'Kubernetes Secret';

/** `Opaque` or `kubernetes.io/tls`. The items of a list of Secrets have a type, and no kind. */
const SECRET_TYPE = /^(Opaque$|kubernetes\.io\/|helm\.sh\/release)/;

export function isKubernetesSecret(valueOf: (key: string) => unknown): boolean {
  const [kind, type] = [valueOf('kind'), valueOf('type')];
  if (kind !== undefined) return kind === 'Secret';
  return valueOf('metadata') !== undefined && typeof type === 'string' && SECRET_TYPE.test(type);
}

/** `kind: Secret` or `"kind":"Secret"` */
const KIND = /\bkind\\{0,7}"?: ?\\{0,7}["']?Secret(?:List)?\b/;
/** `"data":` before `{`, or YAML's `data:` with its indent, before the rows under it. */
const DATA = /\b(?:data|stringData)(\\{0,7}")?: ?(?=\{)|^( {0,40})(?:data|stringData): *\r?\n/gm;

/** Finds the data of Secrets in JSON and YAML text. */
export function findKubernetesData(text: string, names: SecretNames, onFound: OnFound): void {
  if (!text.includes('Secret') || !names.ruleCalled(KUBERNETES_REASON)) return;
  let offset = 0;
  for (const document of text.split(/(?=^---)/m)) {
    DATA.lastIndex = KIND.test(document) ? 0 : document.length;
    for (let found = DATA.exec(document); found; found = DATA.exec(document)) {
      const [, quote, indent] = found;
      const from = DATA.lastIndex;
      const rows = indent !== undefined && new RegExp(`(?:${indent} .*\\r?\\n?|\\r?\\n)*`, 'y');
      const to = rows ? endOf(rows, document, from) : endOfBrackets(document, from);
      const value = document.slice(from, to);
      const [start, end] = [to - value.trimStart().length, from + value.trimEnd().length];
      if (end > start) onFound([offset + start, offset + end, quote], KUBERNETES_REASON);
      DATA.lastIndex = to;
    }
    offset += document.length;
  }
}
