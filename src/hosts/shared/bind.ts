import { createDiagnostic, positionIn } from "../../source/diagnostic.js";
import type { CompiledFile } from "../../compiler/index.js";
import { joinDependencies } from "../../source/files.js";
import { hashOf } from "../cache/store.js";
import { catalogue } from "../catalogue.js";
import type { CachedCompiler } from "../cached-compiler.js";
import { needsCompiler } from "./sources.js";

export const isComponent = (path: string): boolean => /\.(?:vue|svelte)$/.test(path);

/**
 * The compiler's result, with the configuration's dependencies among its own. Nothing if the file's text alone shows
 * that it stays as it is.
 */
export function bind(compiler: CachedCompiler, path: string, text: string): CompiledFile | undefined {
  if (isComponent(path)) return checkComponent(compiler, path, text);
  if (!needsCompiler(path, text)) return undefined;
  const compiled = compiler.compile(path, text);
  return { ...compiled, dependencies: joinDependencies([compiled.dependencies, compiler.configuration.dependencies]) };
}

/** Equal for results that a host cannot tell apart. */
export const fingerprint = (compiled: CompiledFile | undefined): string =>
  hashOf(JSON.stringify([compiled?.output, compiled?.diagnostics ?? []]));

/** Frameworks strip a component's types themselves, which would drop its policy arguments without a word. */
function checkComponent(compiler: CachedCompiler, path: string, text: string): CompiledFile | undefined {
  const scripts = [...text.matchAll(/<script\b((?:"[^"]*"|'[^']*'|[^"'>])*)>([^]*?)<\/script>/g)];
  const typed = scripts.filter(([, attributes]) => /\blang=["']?(?:ts|typescript)/.test(attributes!));
  const extension = typed.some(([, attributes]) => /\blang=["']?tsx/.test(attributes!)) ? "tsx" : "ts";
  const compiled = bind(compiler, `${path}.${extension}`, typed.map((script) => script[2]).join("\n"));
  if (!compiled || compiler.configuration.diagnostics.length > 0) return compiled;
  if (!compiled.output && compiled.diagnostics.length === 0) return compiled;
  const diagnostic = createDiagnostic(catalogue.componentScript, positionIn(path, text, typed[0]!.index), {});
  return { ...compiled, output: undefined, diagnostics: [diagnostic] };
}
