/** By description, the symbol that was found last. */
const symbols = new Map<string, symbol>();

function findSymbol(holder: object | null, description: string): symbol | undefined {
  if (!holder) return undefined;
  return (
    Object.getOwnPropertySymbols(holder).find((each) => each.description === description) ??
    findSymbol(Object.getPrototypeOf(holder) as object | null, description)
  );
}

/** Reads a member that Fastify or pino keeps under a symbol of its own, if it is there. */
export function privateOf<T>(holder: object, description: string): T | undefined {
  const known = symbols.get(description);
  const symbol = known && known in holder ? known : findSymbol(holder, description);
  if (symbol && symbol !== known) symbols.set(description, symbol);
  return symbol && (holder as Record<symbol, T>)[symbol];
}
