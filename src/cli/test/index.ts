import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { folderOf } from "../../source/paths.js";
import { CachedCompiler } from "../../hosts/cached-compiler.js";
import { sealEnvironment } from "../../hosts/shared/seal.js";
import { startEsbuild } from "../bundle/esbuild.js";
import { catalogue } from "../catalogue.js";
import { findIn, findProject, wholeOf } from "../locations.js";
import { Progress } from "../progress.js";
import { printDiagnostics, reportFailure } from "../report.js";
import { runRounds, type Inputs } from "../watch.js";
import { Affected } from "./affected.js";
import { bundleTests } from "./bundle.js";
import { discover, isTestIn, shardOf } from "./discover.js";
import { findDoubts, hasPassed, runTests } from "./run.js";
import { Stage } from "./stage.js";

export interface TestFlags {
  readonly project?: string;
  readonly name?: string;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly watch?: boolean;
}

export async function test(paths: readonly string[], flags: TestFlags): Promise<void> {
  const project = findProject(flags.project, "tsconfig.test.json");
  const runtime = process.versions.deno ? "Deno" : process.versions.bun ? "Bun" : undefined;
  if (runtime) {
    process.exitCode = 1;
    return void reportFailure(
      [createDiagnostic(catalogue.notNode, wholeOf(project), { runtime })],
      "No tests were run.",
    );
  }
  const compiler = new CachedCompiler({ project, writesWhenIdle: true });
  const affected = flags.watch ? new Affected() : undefined;
  let next = new Stage(folderOf(project), flags.name);
  startEsbuild();
  await runRounds(project, flags.watch, async (inputs, stale, changed) => {
    const stage = next;
    compiler.invalidate();
    affected?.noteChanges(changed);
    if (affected) inputs.add(affected.inputs);
    stale.addEventListener("abort", () => void stage.stopProcesses());
    try {
      return await testOnce({ compiler, inputs, stage, affected }, paths, flags);
    } finally {
      affected?.inputs.add(inputs);
      await stage.close();
      // Its process starts while the user is still typing.
      if (flags.watch && !stage.isInterrupted) next = new Stage(folderOf(project), flags.name);
    }
  });
}

interface Round {
  readonly compiler: CachedCompiler;
  readonly inputs: Inputs;
  readonly stage: Stage;
  readonly affected: Affected | undefined;
}

async function testOnce(round: Round, paths: readonly string[], { name, shard }: TestFlags): Promise<boolean> {
  const { compiler, inputs, stage, affected } = round;
  const refuse = (diagnostics: readonly Diagnostic[]): false => {
    inputs.expectAnySource();
    return reportFailure(diagnostics, "No tests were run.");
  };
  const progress = new Progress();
  const { settings, projects, diagnostics: misconfigured, dependencies } = compiler.configuration;
  inputs.add(dependencies);
  if (misconfigured.length > 0) return refuse(misconfigured);
  const { configPath } = projects[0]!;
  if (settings.mode !== "test") {
    const position = findIn(configPath, /"mode"\s*:\s*"\w*"|"policybind\/transform"/);
    return refuse([createDiagnostic(catalogue.notTestMode, position, {})]);
  }

  const found = discover(paths.length > 0 ? paths : [`${folderOf(configPath)}/test`], paths.length > 0);
  for (const folder of found.folders) inputs.trees.add(folder);
  inputs.expects = (path) => found.folders.some((folder) => isTestIn(folder, path));
  if (found.diagnostics.length > 0) return refuse(found.diagnostics);
  const all = shard ? shardOf(found.files, shard) : found.files;
  if (all.length === 0) {
    const details = { reason: "there are more shards than test files", advice: "Use fewer shards." };
    return refuse([createDiagnostic(catalogue.nothingRan, wholeOf(folderOf(found.files[0]!.path)), details)]);
  }

  const files = affected?.select(all) ?? all;
  const { tests, diagnostics } = await bundleTests({ compiler, progress, inputs }, files, stage.folder, name);
  if (stage.isStopped) return false;
  if (!tests) return refuse(diagnostics);
  printDiagnostics(diagnostics);
  const running = runTests(tests, stage, settings.sealed ? sealEnvironment(settings) : undefined);
  affected?.noteBundle(tests.built, files);
  const results = await running;
  if (stage.isStopped) return false;
  const doubts = findDoubts(results, files, name);
  if (doubts.length > 0) return reportFailure(doubts);
  affected?.notePassed(results.filter(hasPassed).flatMap(({ job }) => job.files.map(({ path }) => path)));
  return results.every(hasPassed);
}
