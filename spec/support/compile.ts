import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './files';

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  experimentalDecorators: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  types: ['node', 'jest'],
};

/** Type-checks sources, by file name, against the built package. Returns the errors. */
export function typeErrors(sources, options = {}) {
  const files = new Map(Object.entries(sources).map(([name, text]) => [join(ROOT, name), text]));
  const host = ts.createCompilerHost(OPTIONS);
  const { readFile } = host;
  host.readFile = (file) => files.get(file) ?? readFile(file);
  host.getCurrentDirectory = () => ROOT;
  const program = ts.createProgram([...files.keys()], { ...OPTIONS, ...options }, host);
  return ts.getPreEmitDiagnostics(program).map((error) => ts.formatDiagnostic(error, host));
}
