import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { folderOf } from "../../source/paths.js";
import { catalogue } from "../catalogue.js";
import { shown, wholeOf } from "../locations.js";
import { coloursFor } from "../report.js";
import { bundleName, type TestBundle } from "./bundle.js";
import type { TestFile } from "./discover.js";
import type { Outcome, TestProcess } from "./process.js";
import type { Job } from "./runners/protocol.js";
import type { Stage } from "./stage.js";

export interface Result extends Outcome {
  readonly job: Job;
}

export const hasPassed = ({ report, status }: Result): boolean => status === 0 && report?.failed === false;

/** Runs the uvu files in one process, and then the node:test files in one each. */
export async function runTests(tests: TestBundle, stage: Stage, seal: Job["seal"]): Promise<Result[]> {
  const bundle = join(stage.folder, bundleName);
  writeFileSync(bundle, tests.code);
  writeFileSync(`${bundle}.map`, tests.map);
  const jobOf = (runner: Job["runner"], paths: readonly string[], index: number): Job => {
    const files = paths.map((path) => ({ path, name: shown(path) }));
    return { runner, bundle, uvu: tests.uvu, files, seal, report: join(stage.folder, `${runner}-${index}.json`) };
  };
  const { uvu, node } = tests.runners;
  const results = await runSideBySide(uvu.length > 0 ? [jobOf("uvu", uvu, 0)] : [], stage);
  const started = performance.now();
  const ofNode = await runSideBySide(
    node.map((path, index) => jobOf("node", [path], index)),
    stage,
  );
  if (stage.isStopped) return [];
  if (node.length > 0) printSummary(ofNode, performance.now() - started);
  if (stage.coverage) {
    const { handOverCoverage } = await import("./coverage/index.js");
    handOverCoverage(tests, bundle, stage.coverage, process.env.NODE_V8_COVERAGE!);
  }
  return [...results, ...ofNode];
}

/** What the jobs print appears in their order. */
async function runSideBySide(jobs: readonly Job[], stage: Stage): Promise<Result[]> {
  const processes: TestProcess[] = [];
  const results: Result[] = [];
  let printing = 0;
  async function work(): Promise<void> {
    while (processes.length < jobs.length && !stage.isStopped) {
      const index = processes.push(stage.takeProcess(processes.length === printing)) - 1;
      results[index] = { job: jobs[index]!, ...(await processes[index]!.run(jobs[index]!)) };
      while (results[printing] && !stage.isStopped) processes[++printing]?.show();
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}

function printSummary(results: readonly Result[], duration: number): void {
  const { blue, red } = coloursFor(process.stdout);
  const counts = (["pass", "fail", "skipped", "todo"] as const).map(
    (end) => [end, results.reduce((sum, { report }) => sum + (report?.counts[end] ?? 0), 0)] as const,
  );
  const lines = [
    ["tests", counts.reduce((sum, [, count]) => sum + count, 0)],
    ...counts,
    ["duration_ms", Math.round(duration)],
  ];
  const failures = results
    .map(({ report }) => report?.failures?.replace(/^\s*.*failing tests:.*\n/, "") ?? "")
    .join("");
  const recap = failures.trim() === "" ? "" : `\n${red("✖ failing tests:")}\n${failures}`;
  process.stdout.write(`${lines.map((line) => blue(`ℹ ${line.join(" ")}`)).join("\n")}\n${recap}`);
}

/** Errors for whatever leaves it in doubt that tests ran. `name` is the pattern that chose them. */
export function findDoubts(
  results: readonly Result[],
  files: readonly TestFile[],
  name: string | undefined,
): Diagnostic[] {
  const problems: Diagnostic[] = [];
  const empty = new Map<string, string>();
  for (const { job, report, status } of results) {
    const advice = job.runner === "uvu" ? "Add a test, and end each suite with `.run()`." : "Add a test.";
    for (const path of name === undefined ? (report?.empty ?? []) : []) empty.set(path, advice);
    // With a report, a failure has been shown by the runner.
    if (report && (status === 0 || report.failed)) continue;
    const how = typeof status === "number" ? `with status ${status}` : `by ${status}`;
    const place = job.files.length === 1 ? job.files[0]!.path : folderOf(job.files[0]!.path);
    problems.push(createDiagnostic(catalogue.unfinishedRun, wholeOf(place), { how }));
  }
  const hasNoTests = empty.size === results.flatMap(({ job }) => job.files).length;
  for (const { path } of files.filter((file) => hasNoTests || (file.mustHaveTests && empty.has(file.path)))) {
    problems.push(createDiagnostic(catalogue.noTests, wholeOf(path), { advice: empty.get(path) ?? "Add a test." }));
  }
  if (problems.length > 0 || results.some((result) => !hasPassed(result) || result.report!.counts.pass > 0))
    return problems;
  const details =
    name === undefined
      ? { reason: "all are skipped or to do", advice: "Enable one, or leave these files out of the run." }
      : { reason: `none that is enabled has a name that fits /${name}/`, advice: "Correct --name." };
  return [
    createDiagnostic(
      catalogue.nothingRan,
      wholeOf(files.length === 1 ? files[0]!.path : folderOf(files[0]!.path)),
      details,
    ),
  ];
}
