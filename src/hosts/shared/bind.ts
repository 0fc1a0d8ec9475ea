import { basename } from "node:path";
import { createDiagnostic, positionIn, type Diagnostic } from "../../source/diagnostic.js";
import type { CompiledFile } from "../../compiler/index.js";
import { untouched } from "../../compiler/result.js";
import { joinDependencies } from "../../source/files.js";
import { isTypeScript } from "../../source/paths.js";
import { hashOf } from "../cache/store.js";
import { catalogue } from "../catalogue.js";
import type { CachedCompiler, Configuration } from "../cached-compiler.js";
import { sourceFor } from "./resolve.js";
import { refuseSealing } from "./seal.js";
import { isSource, readSource } from "./sources.js";

/**
 * Binds one file that a host has loaded. The output is in the file's own language, with its types and JSX, and there is
 * none if the file stays as it is. The configuration's dependencies are among the file's own.
 */
export function bind(compiler: CachedCompiler, path: string, text: string): CompiledFile {
  if (/\.(?:vue|svelte)$/.test(path)) return checkComponent(compiler, path, text);
  if (!isSource(path)) return untouched;
  const { output, diagnostics, dependencies, bindings } = compiler.compile(path, text);
  return {
    output: output && { ...output, map: { ...output.map, sources: [path] } },
    diagnostics: [...diagnostics, ...checkOldOutput(compiler, path)],
    dependencies: joinDependencies([dependencies, compiler.configuration.dependencies]),
    bindings,
  };
}

/** Whether the compiler has anything to do or say. */
export const needsBinding = ({ output, diagnostics }: CompiledFile): boolean => !!output || diagnostics.length > 0;

/** Equal for results that a host cannot tell apart. */
export const fingerprint = ({ output, diagnostics }: CompiledFile): string =>
  hashOf(JSON.stringify([output, diagnostics]));

/** What stops a bundler before any file. It decides neither what runs first nor where, so it cannot seal. */
export const bundlerObstacles = (configuration: Configuration, host: string): readonly Diagnostic[] => [
  ...configuration.diagnostics,
  ...refuseSealing(configuration, host),
];

/** An error if `path` is JavaScript that a host has taken in the place of its source, and so with another build's bindings. */
export function checkOldOutput(compiler: CachedCompiler, path: string): Diagnostic[] {
  const source = isTypeScript(path) ? undefined : sourceFor(path);
  if (!source) return [];
  const isTest = compiler.configuration.settings.mode === "test";
  if (!isTest && !needsBinding(compiler.compile(source, readSource(source)))) return [];
  return [createDiagnostic(catalogue.oldOutput, positionIn(path, "", 0), { source: basename(source) })];
}

/** Frameworks strip a component's types themselves, which would drop its policy arguments without a word. */
function checkComponent(compiler: CachedCompiler, path: string, text: string): CompiledFile {
  const scripts = [...text.matchAll(/<script\b((?:"[^"]*"|'[^']*'|[^"'>])*)>([^]*?)<\/script>/g)];
  const typed = scripts.filter(([, attributes]) => /\blang=["']?(?:ts|typescript)/.test(attributes!));
  const extension = typed.some(([, attributes]) => /\blang=["']?tsx/.test(attributes!)) ? "tsx" : "ts";
  const compiled = bind(compiler, `${path}.${extension}`, typed.map((script) => script[2]).join("\n"));
  if (!typed[0] || !needsBinding(compiled) || compiler.configuration.diagnostics.length > 0) return compiled;
  const diagnostic = createDiagnostic(catalogue.componentScript, positionIn(path, text, typed[0].index), {});
  return { ...compiled, output: undefined, diagnostics: [diagnostic] };
}
