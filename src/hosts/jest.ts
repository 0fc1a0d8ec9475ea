import { dirname, join, resolve } from "node:path";
import { formatDiagnostic, type Diagnostic } from "../source/diagnostic.js";
import { orNothing } from "../source/files.js";
import type { CompiledFile } from "../compiler/index.js";
import { hashOf } from "./cache/store.js";
import { compilerVersion } from "./cache/version.js";
import { hoistMocks } from "./jest/hoist.js";
import { prepareSeal } from "./jest/seal.js";
import { CachedCompiler } from "./cached-compiler.js";
import { bind, checkOldOutput, fingerprint } from "./shared/bind.js";
import { emitOf } from "./shared/emit.js";
import { failOn } from "./shared/failure.js";
import { findProject, ownerOf, type Options } from "./shared/project.js";
import { Resolver, sourceFor } from "./shared/resolve.js";
import { checkEncoding, isFile, isSource, readSource } from "./shared/sources.js";
import { commandLineOf, transpile, withTypes } from "./shared/transpile.js";

interface TransformOptions {
  readonly config: { readonly rootDir: string; readonly resolver?: string; readonly setupFiles?: readonly string[] };
  readonly configString: string;
  readonly instrument: boolean;
  readonly supportsStaticESM: boolean;
}

interface Transformer {
  getCacheKey(text: string, path: string, options: TransformOptions): string;
  process(text: string, path: string, options: TransformOptions): { code: string; map: object };
}

interface ResolverOptions {
  readonly basedir: string;
  readonly rootDir?: string;
  readonly conditions?: readonly string[];
  defaultResolver(specifier: string, options: ResolverOptions): string;
}

/** By `rootDir`. Jest gives a resolver no options, so it follows the transformer's tsconfig. */
const resolvers = new Map<string, Resolver>();

/**
 * Jest calls this to make the transformer, which also strips types. `project` is relative to `rootDir`.
 *
 * @example
 * export default { transform: { "\\.[cm]?tsx?$": "policybind/jest" }, resolver: "policybind/jest" };
 */
export function createTransformer(options?: Options): Transformer {
  let compiler: CachedCompiler;
  let unsealed: Diagnostic[];
  let settings: string | undefined;
  let types: string | undefined;
  const digest = (files: readonly string[]): string =>
    hashOf(files.map((file) => orNothing(() => readSource(file))).join("\0"));

  function compile(text: string, path: string, { config }: TransformOptions): CompiledFile {
    const { rootDir, resolver, setupFiles = [] } = config;
    if (!compiler) {
      const project = findProject(options, rootDir, true).replace(/^.*<rootDir>/, () => rootDir);
      compiler = new CachedCompiler({ project });
      resolvers.set(rootDir, new Resolver(compiler.configuration));
      unsealed = prepareSeal(compiler.configuration, setupFiles);
    }
    failOn([...compiler.configuration.diagnostics, ...unsealed]);
    const compiled = bind(compiler, path, text);
    // Jest's own resolver prefers JavaScript, which it does not bring here.
    const imports = resolver ? [] : (text.match(/(?<=\b(?:from|import|require)[\s(]*["'])\.[^"'\n]*/g) ?? []);
    const scripts = imports.map((to) => resolve(dirname(path), /\.[cm]?js$/.test(to) ? to : `${to}.js`)).filter(isFile);
    failOn([...compiled.diagnostics, ...scripts.flatMap((script) => checkOldOutput(compiler, script))]);
    return compiled;
  }

  return {
    // Jest knows nothing of one file's depending on another, so the key is the bound text itself.
    getCacheKey(text, path, transform) {
      const bound = fingerprint(compile(text, path, transform));
      const project = ownerOf(compiler.configuration, path);
      const { options: emit, needsTypes } = emitOf(project);
      settings ??= compilerVersion() + digest(compiler.configuration.dependencies.files);
      const others = needsTypes(path, text) && (types ??= digest(commandLineOf(project).fileNames));
      const { configString, instrument, supportsStaticESM } = transform;
      return hashOf(
        JSON.stringify([settings, emit, others, bound, text, path, configString, instrument, supportsStaticESM]),
      );
    },
    // Not esbuild, whose exports `jest.spyOn` cannot replace. Jest's cache spares a warm run from loading TypeScript.
    process(text, path, transform) {
      const bound = compile(text, path, transform).output;
      for (const warning of checkEncoding(path, text)) console.warn(formatDiagnostic(warning));
      const source = withTypes(compiler, { path, text, bound });
      return transform.supportsStaticESM
        ? transpile(compiler, source, "module")
        : transpile(compiler, source, "commonjs", hoistMocks);
    },
  };
}

/** Jest calls this as its `resolver`. Imports lead where tsc would take them. */
export function sync(specifier: string, options: ResolverOptions): string {
  const { basedir, rootDir = process.cwd(), conditions = ["require", "node"], defaultResolver } = options;
  if (!isSource(join(basedir, "index.js"))) return defaultResolver(specifier, options);
  // Jest also resolves where it transforms nothing, as when it looks for related tests.
  if (!resolvers.has(rootDir)) {
    const { configuration } = new CachedCompiler({ project: findProject(undefined, rootDir, true) });
    resolvers.set(rootDir, new Resolver(configuration));
  }
  const own = resolvers.get(rootDir)!.resolve(specifier, join(basedir, "index.ts"), conditions);
  const found = defaultResolver(own ?? specifier, options);
  return (isSource(found) && sourceFor(found)) || found;
}

export default { createTransformer, sync };
