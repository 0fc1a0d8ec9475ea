import type ts from "typescript";
import { Context } from "../compiler/analyse/context.js";
import { analyse } from "../compiler/analyse/index.js";
import type { Plan } from "../compiler/analyse/plan.js";
import { memo } from "../compiler/modules/files.js";
import type { Workspace } from "../compiler/modules/workspace.js";
import { isInstalled } from "../compiler/paths.js";
import { isTypeScript, mayUsePolicies } from "../compiler/scan.js";
import type { TypeScript } from "../compiler/typescript.js";

const noPlan: Plan = { templates: [], sites: [], accessImports: new Set(), names: new Map() };

/** One project, as the type checker sees it and as the compiler does. */
export class TypedProject {
  readonly ts: TypeScript;
  readonly checker: ts.TypeChecker;
  /** The user's own code that the project names or imports. */
  readonly sources: readonly ts.SourceFile[];
  readonly #contexts = new Map<ts.SourceFile, Context>();
  readonly #plans = new Map<ts.SourceFile, Plan>();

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

  contextOf(node: ts.Node): Context {
    const source = node.getSourceFile();
    return memo(this.#contexts, source, () => new Context(this.workspace, source.fileName, source.text));
  }

  /** The plan of the file that `node` is in. */
  planOf(node: ts.Node): Plan {
    const source = node.getSourceFile();
    return memo(this.#plans, source, () => {
      const context = this.contextOf(source);
      const isAnalysed = isTypeScript(source.fileName) && mayUsePolicies(source.text);
      return isAnalysed && context.module.source === source ? analyse(context) : noPlan;
    });
  }
}
