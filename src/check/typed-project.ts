import type ts from "typescript";
import { Analysis, noPlan, type Plan, type Template, type Workspace } from "../compiler/inspect.js";
import { memo } from "../source/files.js";
import { isInstalled } from "../source/paths.js";
import type { TypeScript } from "../source/typescript.js";

export type Instantiation = Extract<Plan["sites"][number], { kind: "instantiation" }>;

/** One project, as the type checker sees it and as the compiler does. */
export class TypedProject {
  readonly ts: TypeScript;
  readonly checker: ts.TypeChecker;
  /** The user's own code that the project names or imports. */
  readonly sources: readonly ts.SourceFile[];
  readonly #contexts = new Map<ts.SourceFile, Analysis>();
  readonly #instantiations = new Map<ts.SourceFile, Map<ts.Node, Instantiation>>();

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

  /** What `node` names, through any imports. */
  symbolOf(node: ts.Expression): ts.Symbol | undefined {
    const { ts, checker } = this;
    if (ts.isElementAccessExpression(node) && !ts.isStringLiteralLike(node.argumentExpression)) return undefined;
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(ts.isElementAccessExpression(node) ? node.argumentExpression : node);
    return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The template that the compiler takes `node` to name. */
  templateNamedBy(node: ts.Expression): Template | undefined {
    const context = this.contextOf(node);
    return context.templateOf(context.resolveValue(context.module, node));
  }

  /** What the build binds where `node` names a template. Nothing where it leaves the name as it is. */
  instantiationAt(node: ts.Node): Instantiation | undefined {
    const sites = memo(this.#instantiations, node.getSourceFile(), () => {
      const all = this.planOf(node).sites.filter((site) => site.kind === "instantiation");
      return new Map(all.map((site) => [site.node, site]));
    });
    return sites.get(node);
  }

  /** The plan of the file that `node` is in. */
  planOf(node: ts.Node): Plan {
    const context = this.contextOf(node);
    return context.module.source === node.getSourceFile() ? context.plan : noPlan;
  }
}
