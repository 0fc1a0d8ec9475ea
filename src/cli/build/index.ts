import { accessSync, constants } from "node:fs";
import { resolve } from "node:path";
import type { Diagnostic } from "../../compiler/index.js";
import { CachedCompiler } from "../../hosts/cached-compiler.js";
import { describeBindings } from "../bindings.js";
import { startEsbuild } from "../bundle/esbuild.js";
import { bundle } from "../bundle/index.js";
import { findProject, shown, unreadable } from "../locations.js";
import { Progress } from "../progress.js";
import { coloursFor, printDiagnostics, reportFailure } from "../report.js";
import { runRounds, type Inputs } from "../watch.js";
import { addNodePreludes, nodeDefines } from "./node-globals.js";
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
  readonly watch?: boolean;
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
  const { outfile, outdir = "dist", minify, sourcemap, format, platform, external } = flags;
  const progress = new Progress();
  const { configuration } = compiler;
  inputs.add(configuration.dependencies);
  const obstacles = [...configuration.diagnostics, ...entries.flatMap(checkEntry)];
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
      // The oldest Node that we support cannot parse decorators or `using`, and no browser has the former.
      supported: { decorators: false, using: false },
      define: platform === "node" ? nodeDefines[format] : {},
    },
  );
  if (!built) return diagnostics;

  const { mode } = configuration.settings;
  const intruders = mode === "production" ? await verifyProduction(built, configuration) : [];
  if (intruders.length > 0) return [...diagnostics, ...intruders];
  const outputs = platform === "node" ? addNodePreludes(built, format) : built.files;
  const unwritten = writeOutputs(outputs, built.metafile);
  if (unwritten.length > 0) return [...diagnostics, ...unwritten];

  printDiagnostics(diagnostics);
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
