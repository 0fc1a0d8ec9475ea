import { resolve } from "node:path";
import type { StdinOptions } from "esbuild";
import { createDiagnostic, positionIn, type Diagnostic } from "../../source/diagnostic.js";
import { isTypeScript } from "../../source/paths.js";
import type { CachedCompiler } from "../cached-compiler.js";
import { catalogue } from "../catalogue.js";
import { bind } from "../shared/bind.js";
import { isFile, readSource } from "../shared/sources.js";

/** Errors for a bundle's inputs that needed binding but never came to the plugin. */
export function findUnbound(
  compiler: CachedCompiler,
  folder: string,
  inputs: readonly string[],
  compiled: { has(path: string): boolean },
  stdin: StdinOptions | undefined,
): Diagnostic[] {
  function check(path: string, text: string, origin: string, advice: string): Diagnostic[] {
    const result = bind(compiler, path, text);
    if (!result?.output && !result?.diagnostics.length) return [];
    return [createDiagnostic(catalogue.loadedElsewhere, positionIn(path, text, 0), { origin, advice })];
  }

  if (inputs.length === 0) return [];
  const diagnostics = inputs
    .map((input) => resolve(folder, input))
    .filter((path) => isTypeScript(path) && !compiled.has(path) && isFile(path))
    .flatMap((path) => check(path, readSource(path), "another plugin", "Put policybind first in `plugins`."));
  if (stdin?.loader !== "ts" && stdin?.loader !== "tsx") return diagnostics;
  const path = resolve(folder, stdin.resolveDir ?? ".", `stdin.${stdin.loader}`);
  return [...diagnostics, ...check(path, Buffer.from(stdin.contents).toString(), "`stdin`", "Move it to a file.")];
}
