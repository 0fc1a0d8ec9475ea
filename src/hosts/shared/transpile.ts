import type ts from "typescript";
import { Compiler, type TypeScript } from "../../compiler/index.js";
import { absolutePath } from "../../source/paths.js";
import type { Configuration, CachedCompiler } from "../cached-compiler.js";
import { scriptFrom, stripFailure, type Script, type Source } from "./script.js";

export type Format = "module" | "commonjs";

// The cache keeps only the options that esbuild takes, so these files read the tsconfig for themselves.
const compilers = new WeakMap<Configuration, Compiler>();

/** Strips types with TypeScript, which is slower than esbuild but emits just what `tsc --isolatedModules` does. */
export function transpile(
  { configuration }: CachedCompiler,
  source: Source,
  format: Format | undefined,
  prepare?: (ts: TypeScript) => ts.TransformerFactory<ts.SourceFile>,
): Script {
  if (!compilers.has(configuration)) {
    compilers.set(configuration, new Compiler({ project: configuration.projects[0]!.configPath }));
  }
  const { ts, solution } = compilers.get(configuration)!.workspace;
  const { options } = solution.ownerOf(absolutePath(source.path)).parsed;
  const keepsJsx = options.jsx === ts.JsxEmit.Preserve || options.jsx === ts.JsxEmit.ReactNative;
  const isNewest = options.target === ts.ScriptTarget.ESNext;
  const result = ts.transpileModule(source.bound?.code ?? source.text, {
    // The extension must not overrule the format.
    fileName: source.path.replace(/\.[cm]([jt]s)$/, ".$1"),
    reportDiagnostics: true,
    transformers: { before: prepare ? [prepare(ts)] : [] },
    compilerOptions: {
      ...options,
      module: { module: ts.ModuleKind.ESNext, commonjs: ts.ModuleKind.CommonJS, any: ts.ModuleKind.Preserve }[
        format ?? "any"
      ],
      moduleResolution: undefined,
      // ESNext would leave decorators and `using` as they are.
      target: isNewest ? ts.ScriptTarget.ES2022 : options.target,
      jsx: format && keepsJsx ? ts.JsxEmit.ReactJSX : options.jsx,
      rewriteRelativeImportExtensions: false,
      sourceMap: true,
      inlineSourceMap: false,
    },
  });
  const errors = (result.diagnostics ?? []).flatMap(({ file, start = 0, messageText }) => {
    if (!file) return [];
    const { line, character } = file.getLineAndCharacterOfPosition(start);
    return [{ reason: ts.flattenDiagnosticMessageText(messageText, " "), line: line + 1, column: character }];
  });
  if (errors.length > 0) throw stripFailure(source, errors);
  return scriptFrom(source, result.outputText.replace(/\/\/# sourceMappingURL=.*$/, ""), result.sourceMapText!);
}
