import { createRequire } from "node:module";
import { CachedCompiler } from "./cached-compiler.js";
import { bind, bundlerObstacles } from "./shared/bind.js";
import { failOn } from "./shared/failure.js";
import { findProject, type Options } from "./shared/project.js";
import { withInlineMap } from "./shared/script.js";
import { readSource } from "./shared/sources.js";

// The little that we use of Bun, which is not a dependency.

interface Loaded {
  readonly contents: string;
  readonly loader: string;
}

interface Builder {
  /** Only `Bun.build` has one. */
  readonly config?: object;
  onLoad(which: { filter: RegExp }, load: (file: { path: string }) => Loaded | undefined): void;
}

/** Bun runs the first plugin that it was given, and a later one of ours is meant to replace the preloaded one. */
let running: (() => CachedCompiler) | undefined;

function isTestRunner(): boolean {
  try {
    (createRequire(import.meta.filename)("bun:test") as { beforeAll(hook: () => void): void }).beforeAll(() => {});
    return true;
  } catch {
    return false;
  }
}

function load(compiler: CachedCompiler, path: string): Loaded | undefined {
  failOn(bundlerObstacles(compiler.configuration, "Bun"));
  const { output, diagnostics } = bind(compiler, path, readSource(path));
  failOn(diagnostics);
  return output && { contents: withInlineMap(output), loader: loaderOf(path) };
}

const loaderOf = (path: string): string => /[jt]sx?$/.exec(path)![0];

function setup(builder: Builder, options: Options | undefined): void {
  const project = findProject(options, process.cwd(), !builder.config && isTestRunner());
  let compiler: CachedCompiler | undefined;
  const ownCompiler = (): CachedCompiler => (compiler ??= new CachedCompiler({ project }));
  if (builder.config) return builder.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, ({ path }) => load(ownCompiler(), path));

  const isFirst = !running;
  running = ownCompiler;
  if (!isFirst) return;
  // At run time a plugin cannot hand a file back, and CommonJS that passes through one breaks. So it takes only TypeScript.
  builder.onLoad(
    { filter: /\.[cm]?tsx?$/ },
    ({ path }) => load(running!(), path) ?? { contents: readSource(path), loader: loaderOf(path) },
  );
}

/**
 * The Bun plugin. Preloading this module is enough for `bun run`, and for `bun test`, which takes tsconfig.test.json.
 *
 * @example
 * await Bun.build({ entrypoints: ["src/main.ts"], outdir: "dist", plugins: [policybind()] });
 */
export default function policybind(options?: Options): { name: string; setup(builder: unknown): void } {
  return { name: "policybind", setup: (builder) => setup(builder as Builder, options) };
}

(globalThis as { Bun?: { plugin(plugin: object): void } }).Bun?.plugin(policybind());
