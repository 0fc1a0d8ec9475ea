import { writeFileSync } from "node:fs";
import { createDiagnostic, type Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import { folderOf } from "../../compiler/paths.js";
import { CachedCompiler } from "../../hosts/cached-compiler.js";
import { catalogue } from "../catalogue.js";
import { findIn, findProject, wholeOf } from "../locations.js";
import { Progress } from "../progress.js";
import { printDiagnostics, reportFailure } from "../report.js";
import { runRounds, type Inputs } from "../watch.js";
import { bundleTests, type TestBundle } from "./bundle.js";
import { discover, isTestIn, type TestFile } from "./discover.js";
import { Stage } from "./stage.js";

export interface TestFlags {
  readonly project?: string;
  readonly watch?: boolean;
}

export async function test(paths: readonly string[], flags: TestFlags): Promise<void> {
  const project = findProject(flags.project, "tsconfig.test.json");
  const compiler = new CachedCompiler({ project });
  await runRounds(project, flags.watch, async (inputs, stale) => {
    compiler.invalidate();
    const stage = new Stage(folderOf(project));
    stale.addEventListener("abort", () => void stage.stopProcesses());
    try {
      return await testOnce(compiler, paths, stage, inputs, () => stale.aborted || stage.isInterrupted);
    } finally {
      await stage.close();
    }
  });
}

async function testOnce(
  compiler: CachedCompiler,
  paths: readonly string[],
  stage: Stage,
  inputs: Inputs,
  isCancelled: () => boolean,
): Promise<boolean> {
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

  const { tests, diagnostics } = await bundleTests({ compiler, progress, inputs }, found.files, stage.folder);
  if (isCancelled()) return false;
  if (!tests) return refuse(diagnostics);
  printDiagnostics(diagnostics);
  return runTests(tests, found.files, stage, isCancelled);
}

async function runTests(
  { bundle, jobs }: TestBundle,
  files: readonly TestFile[],
  stage: Stage,
  isCancelled: () => boolean,
): Promise<boolean> {
  for (const { path, contents } of bundle.files) writeFileSync(path, contents);
  const problems: Diagnostic[] = [];
  const empty = new Map<string, string>();
  let hasFailures = false;
  for (const job of jobs) {
    const { report, status } = await stage.takeProcess().run(job);
    if (isCancelled()) return false;
    hasFailures ||= status !== 0 || report?.failed !== false;
    const advice = job.runner === "uvu" ? "Add a test, and end each suite with `.run()`." : "Add a test.";
    for (const path of report?.empty ?? []) empty.set(path, advice);
    if (report) continue;
    const how = typeof status === "number" ? `with status ${status}` : `by ${status}`;
    const place = job.files.length === 1 ? job.files[0]!.path : folderOf(job.files[0]!.path);
    problems.push(createDiagnostic(catalogue.unfinishedRun, wholeOf(place), { how }));
  }
  if (stage.coverage) {
    const { handOverCoverage } = await import("./coverage/index.js");
    handOverCoverage(bundle, stage.coverage, process.env.NODE_V8_COVERAGE!);
  }

  const hasNoTests = empty.size === jobs.flatMap((job) => job.files).length;
  for (const { path } of files.filter((file) => hasNoTests || (file.mustHaveTests && empty.has(file.path)))) {
    problems.push(createDiagnostic(catalogue.noTests, wholeOf(path), { advice: empty.get(path) ?? "Add a test." }));
  }
  return problems.length > 0 ? reportFailure(problems) : !hasFailures;
}
