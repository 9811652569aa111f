import { join, relative } from 'node:path';
import ts from 'typescript';
import { exports as entryPoints } from '../../package.json';
import { ROOT } from './files';

const DIST = join(ROOT, 'dist');
/** The package makes these, though a user may pass one back. */
const RESULTS = ['Key', 'LogLine', 'Summary'];

/** The name by which a user imports the entry point that has these declarations. */
function entryPointOf(file) {
  const [path] = Object.entries(entryPoints).find(
    ([, { types }]) => types && join(ROOT, types) === file,
  );
  return `winston-scope${path.slice(1)}`;
}

/**
 * Every export of the built entry points, and every member that a user reaches from an export
 * through properties, parameters and results.
 */
export function publicMembers() {
  const files = Object.values(entryPoints).flatMap(({ types }) => (types ? join(ROOT, types) : []));
  const program = ts.createProgram(files, {
    strict: true,
    exactOptionalPropertyTypes: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    types: ['node'],
  });
  const checker = program.getTypeChecker();
  const members = [];
  const seen = { given: new Set(), taken: new Set() };
  const isOurs = (node) => node?.getSourceFile().fileName.startsWith(DIST) ?? false;
  const hasText = (documented) => documented.getDocumentationComment(checker).length > 0;

  function note(symbol, node, facts) {
    const file = relative(DIST, node.getSourceFile().fileName).replace('.d.ts', '');
    const owner = ts.findAncestor(node.parent, (each) => each.name)?.name.getText();
    members.push({ name: `${file}: ${owner ? `${owner}.` : ''}${symbol.name}`, ...facts });
  }

  /** `isOption` is whether the user makes the value, and the package reads it. */
  function visit(type, isOption) {
    const known = seen[isOption ? 'given' : 'taken'];
    // Each use of a generic method makes new types, without end.
    const key = type.aliasSymbol?.name === 'LoggerWithLevels' ? type.aliasSymbol : type;
    if (known.has(key)) return;
    known.add(key);
    if (type.isUnionOrIntersection()) return type.types.forEach((each) => visit(each, isOption));
    if (!(type.flags & ts.TypeFlags.Object)) return;
    if (type.objectFlags & ts.ObjectFlags.Reference)
      for (const each of checker.getTypeArguments(type)) visit(each, isOption);
    if (checker.isTupleType(type)) return;
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      if (!isOurs(signature.declaration)) continue;
      for (const each of signature.parameters) visit(checker.getTypeOfSymbol(each), !isOption);
      visit(signature.getReturnType(), isOption);
    }
    const holder = type.aliasSymbol ?? type.symbol;
    for (const property of type.getProperties()) {
      // A mapped type's member has no declaration, and our logger has some of winston's members.
      const node =
        property.declarations?.find(isOurs) ??
        (!property.declarations || holder?.name === 'ScopeLogger'
          ? holder?.declarations?.[0]
          : undefined);
      const isHidden = /^(__@|__#|#|prototype$)/.test(property.escapedName);
      if (isHidden || !node) continue;
      const own = checker.getTypeOfSymbol(property);
      const isOptional =
        isOption && property.flags & ts.SymbolFlags.Optional && !RESULTS.includes(holder?.name);
      const takesUndefined =
        own.flags & ts.TypeFlags.Unknown || own.types?.includes(checker.getUndefinedType());
      note(property, node, {
        hasText: hasText(property),
        refusesUndefined: Boolean(isOptional && !takesUndefined),
      });
      if (isOurs(property.declarations?.[0])) visit(own, isOption);
    }
  }

  for (const file of files) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    for (const exported of checker.getExportsOfModule(module)) {
      const isAlias = exported.flags & ts.SymbolFlags.Alias;
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
      const type = checker.getTypeOfSymbol(symbol);
      // The hover over a call shows the text of the overload that it matches.
      const overloads = symbol.flags & ts.SymbolFlags.Function ? type.getCallSignatures() : [];
      note(symbol, symbol.declarations[0], {
        hasText: [symbol, ...overloads].every(hasText),
        exportedFrom: entryPointOf(file),
      });
      if (symbol.flags & ts.SymbolFlags.Value) visit(type, false);
      if (symbol.flags & ts.SymbolFlags.Type) visit(checker.getDeclaredTypeOfSymbol(symbol), false);
    }
  }
  return members;
}
