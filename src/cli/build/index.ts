import { accessSync, constants } from "node:fs";
import { resolve } from "node:path";
import type { Diagnostic } from "../../compiler/index.js";
import { CachedCompiler, type Configuration } from "../../hosts/cached-compiler.js";
import { refuseSealing, sealEnvironment } from "../../hosts/shared/seal.js";
import { describeBindings } from "../bindings.js";
import { startEsbuild } from "../bundle/esbuild.js";
import { bundle } from "../bundle/index.js";
import { findProject, shown, unreadable } from "../locations.js";
import { Progress } from "../progress.js";
import { coloursFor, printDiagnostics, reportFailure } from "../report.js";
import { runRounds, type Inputs } from "../watch.js";
import { addNodePreludes, nodeDefines } from "./node-globals.js";
import { findRenamedClasses } from "./renamed.js";
import { verifyProduction } from "./verify.js";
import { writeOutputs, type Output } from "./write.js";

export interface BuildFlags {
  readonly project?: string;
  readonly outfile?: string;
  readonly outdir?: string;
  readonly minify?: boolean;
  readonly sourcemap?: boolean;
  readonly format: "esm" | "cjs";
  readonly platform: "node" | "browser";
  readonly external?: string[];
  readonly keepNames?: boolean;
  readonly target?: string[];
  readonly splitting?: boolean;
  readonly define?: Record<string, string>;
  readonly watch?: boolean;
}

/** Unless it minifies, esbuild would say "development". */
const forProduction = { "process.env.NODE_ENV": '"production"' };

function sealingBanner({ settings }: Configuration, format: BuildFlags["format"]): string {
  const load = format === "esm" ? 'import "policybind/seal";' : '"use strict"; require("policybind/seal");';
  return `${load} Object.assign(process.env, ${JSON.stringify(sealEnvironment(settings))});`;
}

export async function build(entries: readonly string[], flags: BuildFlags): Promise<void> {
  const project = findProject(flags.project, "tsconfig.json");
  const compiler = new CachedCompiler({ project, writesWhenIdle: true });
  startEsbuild();
  await runRounds(project, flags.watch, async (inputs) => {
    compiler.invalidate();
    const errors = await buildOnce(compiler, entries, flags, inputs);
    if (errors.length === 0) return true;
    inputs.expectAnySource();
    return reportFailure(errors, "Nothing was written.");
  });
}

/** Gives what stopped the build, if anything did. */
async function buildOnce(
  compiler: CachedCompiler,
  entries: readonly string[],
  flags: BuildFlags,
  inputs: Inputs,
): Promise<readonly Diagnostic[]> {
  const {
    outfile,
    outdir = "dist",
    minify,
    sourcemap,
    format,
    platform,
    external,
    keepNames,
    target,
    splitting,
  } = flags;
  const progress = new Progress();
  const { configuration } = compiler;
  inputs.add(configuration.dependencies);
  const { mode, sealed } = configuration.settings;
  const unsealable = platform === "browser" ? refuseSealing(configuration, "a browser") : [];
  const obstacles = [...configuration.diagnostics, ...unsealable, ...entries.flatMap(checkEntry)];
  if (obstacles.length > 0) return obstacles;

  const { bundle: built, diagnostics } = await bundle(
    { compiler, progress, inputs },
    {
      entryPoints: entries.map((entry) => resolve(entry)),
      ...(outfile === undefined ? { outdir } : { outfile }),
      minify,
      sourcemap,
      format,
      platform,
      external,
      keepNames,
      target,
      splitting,
      ...(sealed && { banner: { js: sealingBanner(configuration, format) } }),
      // The oldest Node that we support cannot parse decorators or `using`, and no browser has the former.
      supported: { decorators: false, using: false },
      define: {
        ...(platform === "node" ? nodeDefines[format] : mode === "production" && forProduction),
        ...flags.define,
      },
    },
  );
  if (!built) return diagnostics;

  const intruders = mode === "production" ? await verifyProduction(built, configuration) : [];
  if (intruders.length > 0) return [...diagnostics, ...intruders];
  const outputs = platform === "node" ? addNodePreludes(built, format) : built.files;
  const unwritten = writeOutputs(outputs, built.metafile);
  if (unwritten.length > 0) return [...diagnostics, ...unwritten];

  printDiagnostics([...diagnostics, ...(minify || keepNames || mode === "test" ? [] : findRenamedClasses(built))]);
  const { green } = coloursFor(process.stdout);
  const bindings = describeBindings(built.bindings);
  const lines = [
    green(`Built in ${mode} mode`),
    ...describeSizes(outputs),
    ...(bindings.length > 0 ? ["Bindings", ...bindings] : []),
  ];
  process.stdout.write(`${lines.join("\n")}\n`);
  return [];
}

function checkEntry(entry: string): Diagnostic[] {
  try {
    accessSync(entry, constants.R_OK);
    return [];
  } catch (error) {
    return [unreadable(entry, error)];
  }
}

function describeSizes(outputs: readonly Output[]): string[] {
  const size = (bytes: number): string =>
    bytes < 1e3 ? `${bytes} B` : bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(2)} MB`;
  const width = Math.max(...outputs.map(({ path }) => shown(path).length));
  return outputs.map(({ path, contents }) => `  ${shown(path).padEnd(width)}  ${size(contents.length)}`).sort();
}
