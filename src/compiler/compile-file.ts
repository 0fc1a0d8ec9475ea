import type ts from "typescript";
import { createDiagnostic, positionIn, tidyDiagnostics, type Diagnostic } from "../source/diagnostic.js";
import { Trail, type Dependencies } from "../source/files.js";
import type { ImportedName } from "../source/imports.js";
import { folderOf, isTypeScript, nameOf } from "../source/paths.js";
import { isBesidePolicy } from "./analyse/bindings.js";
import { Context } from "./analyse/context.js";
import { analyse } from "./analyse/index.js";
import { isOrdinaryImport } from "./analyse/summary.js";
import { catalogue } from "./catalogue.js";
import { Output, type BindingUse } from "./rewrite/output.js";
import { dropOwnImports } from "./rewrite/own-imports.js";
import { print, type SourceMap } from "./rewrite/patch.js";
import { rewriteForProduction } from "./rewrite/production/index.js";
import { addStateCells } from "./rewrite/state-cells.js";
import { rewriteForTest } from "./rewrite/test/index.js";
import { decidingImports, mayExportVariable } from "./short-cut.js";
import type { Workspace } from "./workspace.js";

/** Plain data, so that it can be cached. */
export interface CompiledFile {
  /** The same language as the input, with policies bound. Nothing if the file stays as it is, or has errors. */
  readonly output: { readonly code: string; readonly map: SourceMap } | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** Besides these, the result depends only on the file's text and the configuration. */
  readonly dependencies: Dependencies;
  readonly bindings: readonly BindingUse[];
}

export const untouched: CompiledFile = {
  output: undefined,
  diagnostics: [],
  dependencies: new Trail().toDependencies(),
  bindings: [],
};

/** What a module says of one export. It holds for every file of one kind, folder and project that imports it. */
export interface Summary {
  readonly isOrdinary: boolean;
  readonly dependencies: Dependencies;
}

const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && error.message.includes("call stack");

export function summariseImport(workspace: Workspace, importer: string, imported: ImportedName): Summary {
  // The importer is not the context's own file, so that it too is a dependency if the search comes back to it.
  const context = new Context(workspace, folderOf(importer), "");
  let isOrdinary = false;
  try {
    isOrdinary = isOrdinaryImport(context, importer, imported) && context.diagnostics.length === 0;
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
  }
  return { isOrdinary, dependencies: context.trail.toDependencies() };
}

const maximumLength = 16_000_000;

export function compileFile(workspace: Workspace, path: string, text: string, takesShortCut: boolean): CompiledFile {
  const context = new Context(workspace, path, text);
  let output: CompiledFile["output"];
  let bindings: BindingUse[] = [];
  try {
    // Copies travel through every module that hands their template on, however it does that.
    const deciding = takesShortCut && !workspace.solution.linksSeveral ? decidingImports(path, text) : undefined;
    const mayHavePlan = isTypeScript(path) && !deciding?.every((one) => isOrdinaryImport(context, path, one));
    const mayNeedCells = (!takesShortCut || mayExportVariable(text)) && isBesidePolicy(context, path);
    if (text.length > maximumLength && (mayHavePlan || mayNeedCells)) {
      const details = {
        what: "This file",
        limit: "16 million characters",
        advice: "Move its data to a file that uses no policy.",
      };
      context.diagnostics.push(createDiagnostic(catalogue.limit, positionIn(path, text, 0), details));
    } else if (mayHavePlan || mayNeedCells) [output, bindings] = rewrite(context, mayNeedCells);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    context.diagnostics.push(
      createDiagnostic(catalogue.limit, positionIn(path, text, 0), {
        what: "The nesting in this file, or a chain of aliases or re-exports that it uses,",
        limit: "the call stack",
        advice: "Flatten the nesting, or import from further along the chain.",
      }),
    );
  }
  const diagnostics = tidyDiagnostics(context.diagnostics);
  context.trail.files.delete(path);
  return {
    output: diagnostics.length > 0 ? undefined : output,
    diagnostics,
    dependencies: context.trail.toDependencies(),
    bindings,
  };
}

function rewrite(context: Context, needsCells: boolean): [CompiledFile["output"], BindingUse[]] {
  const { module } = context;
  const plan = analyse(context);
  const output = new Output(context, plan);
  // There is no public way to ask a file that is in no program for its syntax errors.
  const syntaxErrors = (module.source as { parseDiagnostics?: ts.DiagnosticWithLocation[] }).parseDiagnostics ?? [];
  if (syntaxErrors.length > 0) {
    const usesPolicies = plan.templates.length + plan.sites.length + plan.accessImports.size > 0;
    context.diagnostics.length = 0;
    for (const { start, length, messageText } of usesPolicies ? syntaxErrors : []) {
      const reason = context.ts.flattenDiagnosticMessageText(messageText, " ");
      context.diagnostics.push(
        createDiagnostic(catalogue.syntax, positionIn(module.path, module.text, start, start + length), { reason }),
      );
    }
    return [undefined, []];
  }

  dropOwnImports(output);
  if (needsCells) addStateCells(output);
  if (context.settings.mode === "test") rewriteForTest(output);
  else rewriteForProduction(output);
  output.finish();

  const { patch } = output.editor;
  const printed = patch.isEmpty
    ? undefined
    : print(patch.render(0, module.text.length), nameOf(module.path), module.text, module.source.getLineStarts());
  return [printed, [...output.bindings.values()]];
}
