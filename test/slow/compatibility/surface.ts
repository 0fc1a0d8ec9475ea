import ts from "typescript";

/** For each entry, what it exports: `value name`, `type name`, and `Name.member` for the members of its interfaces. */
export function surfaceOf(entries: Record<string, string>): Record<string, string[]> {
  const program = ts.createProgram(Object.values(entries), {
    module: ts.ModuleKind.NodeNext,
    types: ["node"],
    strict: true,
  });
  const checker = program.getTypeChecker();
  function describe(exported: ts.Symbol): string[] {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const members =
      symbol.flags & ts.SymbolFlags.Interface ? checker.getDeclaredTypeOfSymbol(symbol).getProperties() : [];
    return [
      ...(symbol.flags & ts.SymbolFlags.Value ? [`value ${exported.name}`] : []),
      ...(symbol.flags & ts.SymbolFlags.Type ? [`type ${exported.name}`] : []),
      ...members
        .filter(({ name }) => !name.startsWith("__@"))
        .map(({ name, flags }) => `${exported.name}.${name}${flags & ts.SymbolFlags.Optional ? "?" : ""}`),
    ];
  }
  const namesIn = (file: string): string[] => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!);
    return (module ? checker.getExportsOfModule(module) : []).flatMap(describe).sort();
  };
  return Object.fromEntries(Object.entries(entries).map(([entry, file]) => [entry, namesIn(file)]));
}
