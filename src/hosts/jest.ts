import type { CompiledFile } from "../compiler/index.js";
import { hashOf } from "./cache/store.js";
import { compilerVersion } from "./cache/version.js";
import { hoistMocks } from "./jest/hoist.js";
import { CachedCompiler } from "./cached-compiler.js";
import { bind, fingerprint } from "./shared/bind.js";
import { failOn } from "./shared/failure.js";
import { findProject, type Options } from "./shared/project.js";
import { readSource } from "./shared/sources.js";
import { transpile } from "./shared/transpile.js";

interface TransformOptions {
  readonly config: { readonly rootDir: string };
  readonly configString: string;
  readonly instrument: boolean;
  readonly supportsStaticESM: boolean;
}

interface Transformer {
  getCacheKey(text: string, path: string, options: TransformOptions): string;
  process(text: string, path: string, options: TransformOptions): { code: string; map: object };
}

/**
 * Jest calls this to make the transformer, which also strips types. `project` is relative to `rootDir`.
 *
 * @example
 * export default { transform: { "\\.[cm]?tsx?$": ["policybind/jest", { project: "tsconfig.test.json" }] } };
 */
export function createTransformer(options?: Options): Transformer {
  let compiler: CachedCompiler | undefined;
  let settings: string | undefined;

  function compile(text: string, path: string, { config: { rootDir } }: TransformOptions): CompiledFile | undefined {
    compiler ??= new CachedCompiler({
      project: findProject(options, rootDir, true).replace(/^.*<rootDir>/, () => rootDir),
    });
    failOn(compiler.configuration.diagnostics);
    const compiled = bind(compiler, path, text);
    failOn(compiled?.diagnostics ?? []);
    return compiled;
  }

  return {
    // Jest knows nothing of one file's depending on another, so the key is the bound text itself.
    getCacheKey(text, path, transform) {
      const bound = fingerprint(compile(text, path, transform));
      settings ??= hashOf(compilerVersion() + compiler!.configuration.dependencies.files.map(readSource).join("\0"));
      const { configString, instrument, supportsStaticESM } = transform;
      return hashOf(JSON.stringify([settings, bound, text, path, configString, instrument, supportsStaticESM]));
    },
    // Not esbuild, whose exports `jest.spyOn` cannot replace. Jest's cache spares a warm run from loading TypeScript.
    process(text, path, transform) {
      const source = { path, text, bound: compile(text, path, transform)?.output };
      return transform.supportsStaticESM
        ? transpile(compiler!, source, "module")
        : transpile(compiler!, source, "commonjs", hoistMocks);
    },
  };
}

export default { createTransformer };
