import { createHash } from "node:crypto";
import type ts from "typescript";
import { catalogue } from "../../compiler/catalogue.js";
import { createDiagnostic } from "../../source/diagnostic.js";
import { Compiler, formatDiagnostic, tidyDiagnostics, type Diagnostic, type TypeScript } from "../../compiler/index.js";
import { catalogue as hostCatalogue } from "../catalogue.js";
import { DeclarationWriter } from "./declarations.js";
import { toTypeScriptDiagnostic } from "./diagnostics.js";
import { BoundEmitter, type Outputs } from "./emitter.js";
import { needlessFiles } from "./private-policies.js";

/**
 * The ts-patch program transformer. A source transformer could not fail a `--noEmit` build, stop an emit, or tell an
 * incremental build that a file's output has changed when its text has not.
 */
export default function transformProgram(
  program: ts.Program,
  host: ts.CompilerHost | undefined,
  _entry: unknown,
  extras?: { ts: TypeScript },
): ts.Program {
  const options = program.getCompilerOptions();
  const project = String(
    options.configFilePath ?? extras?.ts.findConfigFile(program.getCurrentDirectory(), extras.ts.sys.fileExists),
  );
  const compiler = new Compiler({
    project,
    typescript: extras?.ts,
    program: { has: (path) => program.getSourceFile(path) !== undefined },
  });
  if (!extras) {
    // Without "transformProgram" we are called as a source transformer, which has no way to stop the emit but this.
    const error = new Error(compiler.configuration.diagnostics.map((one) => formatDiagnostic(one)).join("\n"));
    throw Object.assign(error, { stack: error.message });
  }
  const { ts } = extras;

  const found: Diagnostic[] = [...compiler.configuration.diagnostics];
  const outputs: Outputs = new Map();
  const sources = program
    .getSourceFiles()
    .filter((file) => !file.isDeclarationFile && !program.isSourceFileFromExternalLibrary(file));
  for (const file of sources) {
    const { output, diagnostics } = compiler.compile(file.fileName, file.text);
    found.push(...diagnostics);
    if (output) outputs.set(file.fileName, output);
  }
  if (options.outFile && outputs.size > 0) {
    const details = { option: "outFile", alternative: "Emit modules, or bundle with `policybind build`." };
    found.push(createDiagnostic(catalogue.unsupportedOption, compiler.configuration.projects[0]!.locate(), details));
  }
  // Checking types with a sealed configuration is fine: only what is run needs the seal.
  if (compiler.configuration.settings.sealed && !options.noEmit && !options.emitDeclarationOnly) {
    const position = compiler.configuration.projects[0]!.locate("sealed");
    found.push(createDiagnostic(hostCatalogue.cannotSeal, position, { host: "tspc" }));
  }
  const errors = tidyDiagnostics(found).map((diagnostic) => toTypeScriptDiagnostic(ts, program, diagnostic));

  const writeToHost: ts.WriteFileCallback = (...args) => (host ?? ts.createCompilerHost(options)).writeFile(...args);
  const declarations = new DeclarationWriter(program, compiler, writeToHost);
  const needless = needlessFiles(compiler, sources, outputs);
  for (const file of sources) {
    const content = [outputs.get(file.fileName)?.code, declarations.fingerprintOf(file)].join("");
    // A builder counts a skipped file as emitted, so it must look changed once it is to be written.
    stamp(file, errors.length > 0 ? "error" : needless.has(file.fileName) ? `needless ${content}` : content);
  }

  const { getGlobalDiagnostics, emit } = program;
  program.getGlobalDiagnostics = (token) => [...getGlobalDiagnostics(token), ...errors];
  const emitter = new BoundEmitter(ts, program, outputs);
  program.emit = (target, writeFile, token, onlyDeclarations, transformers, ...rest: unknown[]) => {
    // The builder forces a declaration emit only to hash it.
    const [isForced] = rest;
    if (errors.length > 0 && !isForced) return { emitSkipped: true, diagnostics: errors, emittedFiles: [] };
    const bound = emitter.wrap(declarations.wrap(writeFile ?? writeToHost, Boolean(isForced)), token, transformers);
    const write: ts.WriteFileCallback = (...args) => {
      if (isForced || !args[4]?.some(({ fileName }) => needless.has(fileName))) bound(...args);
    };
    return Reflect.apply(emit, program, [
      target,
      write,
      token,
      onlyDeclarations,
      transformers,
      ...rest,
    ]) as ts.EmitResult;
  };
  return program;
}

/** Makes the builder's idea of a file's version cover what we make of it. */
function stamp(file: ts.SourceFile & { version?: string }, content: string): void {
  if (file.version === undefined) return;
  // In watch mode the same object comes back, with our last stamp on it.
  const own = file.version.replace(/\+policybind:.*/, "");
  file.version = content === "" ? own : `${own}+policybind:${createHash("sha256").update(content).digest("hex")}`;
}
