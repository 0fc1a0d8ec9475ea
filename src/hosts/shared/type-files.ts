import type ts from "typescript";
import { isInstalled } from "../../source/paths.js";
import type { TypeScript } from "../../source/typescript.js";

/** The project's files that can give a type to a name in `file`: those that it imports, at any depth, and the global ones. */
export function typeFilesOf(ts: TypeScript, program: ts.Program, file: ts.SourceFile): string[] {
  const checker = program.getTypeChecker();
  const isOwn = (one: ts.SourceFile): boolean => !isInstalled(one.fileName) && !program.isSourceFileDefaultLibrary(one);
  const isGlobal = (one: ts.SourceFile): boolean =>
    !ts.isExternalModule(one) || one.statements.some((statement) => ts.isModuleDeclaration(statement));
  const reached = new Set([file, ...program.getSourceFiles().filter(isOwn).filter(isGlobal)]);
  for (const importer of reached) {
    // There is no public list of a file's specifiers.
    for (const specifier of (importer as ts.SourceFile & { imports: readonly ts.Node[] }).imports) {
      const imported = checker.getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile);
      if (imported && isOwn(imported)) reached.add(imported);
    }
  }
  return [...reached].slice(1).map(({ fileName }) => fileName);
}
