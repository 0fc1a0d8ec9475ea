import type ts from "typescript";
import { Analysis, noPlan, type Plan, type Workspace } from "../compiler/inspect.js";
import { memo } from "../source/files.js";
import { isInstalled } from "../source/paths.js";
import type { TypeScript } from "../source/typescript.js";

/** One project, as the type checker sees it and as the compiler does. */
export class TypedProject {
  readonly ts: TypeScript;
  readonly checker: ts.TypeChecker;
  /** The user's own code that the project names or imports. */
  readonly sources: readonly ts.SourceFile[];
  readonly #contexts = new Map<ts.SourceFile, Analysis>();

  constructor(
    readonly workspace: Workspace,
    readonly program: ts.Program,
  ) {
    this.ts = workspace.ts;
    this.checker = program.getTypeChecker();
    this.sources = program.getSourceFiles().filter((source) => this.isOwn(source));
  }

  isOwn(node: ts.Node): boolean {
    const { fileName, isDeclarationFile } = node.getSourceFile();
    return !isDeclarationFile && !isInstalled(fileName) && !fileName.endsWith(".json");
  }

  contextOf(node: ts.Node): Analysis {
    const source = node.getSourceFile();
    return memo(this.#contexts, source, () => new Analysis(this.workspace, source.fileName, source.text));
  }

  /** The plan of the file that `node` is in. */
  planOf(node: ts.Node): Plan {
    const context = this.contextOf(node);
    return context.module.source === node.getSourceFile() ? context.plan : noPlan;
  }
}
