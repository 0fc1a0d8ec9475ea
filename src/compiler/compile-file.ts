import type ts from "typescript";
import { createDiagnostic, positionIn, tidyDiagnostics } from "../source/diagnostic.js";
import type { ImportedName } from "../source/imports.js";
import { folderOf, isTypeScript, nameOf } from "../source/paths.js";
import { isBesidePolicy } from "./analyse/bindings.js";
import { Context } from "./analyse/context.js";
import { analyse } from "./analyse/index.js";
import { isOrdinaryImport } from "./analyse/summary.js";
import { catalogue } from "./catalogue.js";
import type { CompiledFile, Summary } from "./result.js";
import { Output, type BindingUse } from "./rewrite/output.js";
import { dropOwnImports } from "./rewrite/own-imports.js";
import { print } from "./rewrite/print.js";
import { rewriteForProduction } from "./rewrite/production/index.js";
import { addStateCells } from "./rewrite/state-cells.js";
import { rewriteForTest } from "./rewrite/test/index.js";
import { decidingImports, mayExportVariable } from "./short-cut.js";
import type { Workspace } from "./workspace.js";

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
    : print(patch.render(0, module.text.length), nameOf(module.path), module.text);
  return [printed, [...output.bindings.values()]];
}
