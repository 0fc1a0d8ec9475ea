// What only TypeScript's own emitter can do. It is slow to load, so most files never come here.
import type ts from "typescript";
import { orNothing } from "../../source/files.js";
import { absolutePath, isDeclarationFile, isInstalled } from "../../source/paths.js";
import { loadTypeScript, type TypeScript } from "../../source/typescript.js";
import type { CachedCompiler, ProjectSummary } from "../cached-compiler.js";
import { emitOf, type Format } from "./emit.js";
import { ownerOf } from "./project.js";
import { scriptFrom, stripFailure, type Script, type Source } from "./script.js";
import { readSource } from "./sources.js";
import { typeFilesOf } from "./type-files.js";

const commandLines = new WeakMap<ProjectSummary, ts.ParsedCommandLine>();
const programs = new WeakMap<ProjectSummary, ts.Program>();
const trees = new Map<string, ts.SourceFile>();

/** The project's files, and its options made fit to emit one of them into memory. */
export function commandLineOf(project: ProjectSummary): ts.ParsedCommandLine {
  if (commandLines.has(project)) return commandLines.get(project)!;
  const ts = loadTypeScript();
  const { alwaysStrict, useDefineForClassFields } = emitOf(project).options;
  const off = ["noEmit", "noEmitOnError", "emitDeclarationOnly", "declaration", "composite", "inlineSourceMap"];
  const options: ts.CompilerOptions = {
    ...Object.fromEntries([...off, "rewriteRelativeImportExtensions"].map((name) => [name, false])),
    ...{ alwaysStrict, useDefineForClassFields, sourceMap: true, noCheck: true, suppressOutputPathCheck: true },
    ...{ module: ts.ModuleKind.Preserve, moduleResolution: ts.ModuleResolutionKind.Bundler, outFile: undefined },
    // A TypeScript that ts-patch has patched would run them.
    plugins: [],
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  commandLines.set(project, ts.getParsedCommandLineOfConfigFile(project.configPath, options, host)!);
  return commandLines.get(project)!;
}

function finish(source: Source, diagnostics: readonly ts.Diagnostic[], code: string, map: string): Script {
  const errors = diagnostics.flatMap(({ file, start = 0, messageText }) => {
    if (!file) return [];
    const { line, character: column } = file.getLineAndCharacterOfPosition(start);
    return [{ reason: loadTypeScript().flattenDiagnosticMessageText(messageText, " "), line: line + 1, column }];
  });
  if (errors.length > 0) throw stripFailure(source, errors);
  return scriptFrom(source, code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""), map);
}

/** If the file's JavaScript depends on other files' types, has a program write it, with its modules and JSX as they are. */
export function withTypes(compiler: CachedCompiler, source: Source): Source {
  const project = ownerOf(compiler.configuration, source.path);
  const { needsTypes } = emitOf(project);
  if (!needsTypes(source.path, source.text)) return source;
  const ts = loadTypeScript();
  const [path, code] = [absolutePath(source.path), source.bound?.code ?? source.text];
  let program = programs.get(project);
  if (program?.getSourceFile(path)?.text !== code || !program.getRootFileNames().includes(path)) {
    const { fileNames, options } = commandLineOf(project);
    const textOf = (file: string): string => orNothing(() => readSource(file)) ?? "";
    const roots = fileNames.filter((file) => isDeclarationFile(file) || needsTypes(file, textOf(file)));
    const getSourceFile: ts.CompilerHost["getSourceFile"] = (file, version) => {
      let text = file === path ? code : textOf(file);
      // Bound beforehand, so that one program serves them all.
      if (file !== path && !isInstalled(file) && needsTypes(file, text)) {
        text = compiler.compile(file, text).output?.code ?? text;
      }
      if (trees.get(file)?.text !== text) trees.set(file, ts.createSourceFile(file, text, version));
      return trees.get(file);
    };
    const host = { ...ts.createCompilerHost(options), getSourceFile };
    program = ts.createProgram([...new Set([...roots, path])], { ...options, jsx: ts.JsxEmit.Preserve }, host);
    programs.set(project, program);
  }
  const tree = program.getSourceFile(path);
  const written = { code: "", map: "" };
  program.emit(tree, (name, text) => void (written[name.endsWith(".map") ? "map" : "code"] = text));
  const script = finish(source, program.getSyntacticDiagnostics(tree), written.code, written.map);
  return { ...source, bound: { ...script, typeFiles: typeFilesOf(ts, program, tree!) } };
}

/** Strips one file's types, for Node to run it in `format`. */
export function transpile(
  { configuration }: CachedCompiler,
  source: Source,
  format: Format,
  prepare?: (ts: TypeScript) => ts.TransformerFactory<ts.SourceFile>,
): Script {
  const ts = loadTypeScript();
  const project = ownerOf(configuration, source.path);
  const { options } = commandLineOf(project);
  const { jsx, esModuleInterop } = emitOf(project).runnable;
  const result = ts.transpileModule(source.bound?.code ?? source.text, {
    // The extension must not overrule the format.
    fileName: source.path.replace(/\.[cm]([jt]s)$/, ".$1"),
    reportDiagnostics: true,
    transformers: { before: prepare ? [prepare(ts)] : [] },
    compilerOptions: {
      ...options,
      ...ts.convertCompilerOptionsFromJson({ jsx }, ".").options,
      module: format === "module" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS,
      // Without it a default import can only fail, so it is off just where that shows.
      esModuleInterop: esModuleInterop || !/\bimport\s*\*/.test(source.text),
      // Anything later would leave decorators and `using` as they are.
      target: Math.min(options.target ?? Infinity, ts.ScriptTarget.ES2024),
    },
  });
  return finish(source, result.diagnostics ?? [], result.outputText, result.sourceMapText!);
}
