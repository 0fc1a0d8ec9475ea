import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { folderOf } from "../../source/paths.js";
import { CachedCompiler } from "../../hosts/cached-compiler.js";
import { catalogue } from "../catalogue.js";
import { findIn, findProject, shown, wholeOf } from "../locations.js";
import { Progress } from "../progress.js";
import { printDiagnostics, reportFailure } from "../report.js";
import { runRounds, type Inputs } from "../watch.js";
import { bundleName, bundleTests, type TestBundle } from "./bundle.js";
import { discover, isTestIn, type TestFile } from "./discover.js";
import { LastBundle } from "./last-bundle.js";
import type { Job } from "./runners/protocol.js";
import { Stage } from "./stage.js";

export interface TestFlags {
  readonly project?: string;
  readonly watch?: boolean;
}

export async function test(paths: readonly string[], flags: TestFlags): Promise<void> {
  const project = findProject(flags.project, "tsconfig.test.json");
  const compiler = new CachedCompiler({ project, writesWhenIdle: true });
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
  const started = Date.now();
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

  const last = new LastBundle(configPath, found.files, stage.folder);
  const kept = last.read();
  if (kept) {
    inputs.add(kept.dependencies);
    return runTests(kept, found.files, stage, isCancelled);
  }
  const { tests, diagnostics } = await bundleTests({ compiler, progress, inputs }, found.files, stage.folder);
  if (isCancelled()) return false;
  if (!tests) return refuse(diagnostics);
  printDiagnostics(diagnostics);
  // Once the test process has its job, this one has time to spare.
  const written = setImmediate().then(() => last.write(tests, started));
  const [passed] = await Promise.all([runTests(tests, found.files, stage, isCancelled), written]);
  return passed;
}

/** One for each runner that has files. */
const jobsOf = ({ runners, uvu }: TestBundle, bundle: string): Job[] =>
  (["uvu", "node"] as const)
    .filter((runner) => runners[runner].length > 0)
    .map((runner) => ({
      runner,
      bundle,
      uvu,
      files: runners[runner].map((path) => ({ path, name: shown(path) })),
      report: join(dirname(bundle), `${runner}.json`),
    }));

async function runTests(
  tests: TestBundle,
  files: readonly TestFile[],
  stage: Stage,
  isCancelled: () => boolean,
): Promise<boolean> {
  const script = join(stage.folder, bundleName);
  writeFileSync(script, tests.code);
  writeFileSync(`${script}.map`, tests.map);
  const jobs = jobsOf(tests, script);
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
    handOverCoverage(tests, script, stage.coverage, process.env.NODE_V8_COVERAGE!);
  }

  const hasNoTests = empty.size === jobs.flatMap((job) => job.files).length;
  for (const { path } of files.filter((file) => hasNoTests || (file.mustHaveTests && empty.has(file.path)))) {
    problems.push(createDiagnostic(catalogue.noTests, wholeOf(path), { advice: empty.get(path) ?? "Add a test." }));
  }
  return problems.length > 0 ? reportFailure(problems) : !hasFailures;
}
