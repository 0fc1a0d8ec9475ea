import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { findProject, isFolder, shown } from "../locations.js";

interface Options {
  readonly project?: readonly string[];
  readonly json?: boolean;
  readonly failOnWarnings?: boolean;
}

/** A folder, or no path at all, stands for both configurations. */
function configurationsAt(path: string | undefined): string[] {
  const production = findProject(path, "tsconfig.json");
  const test = join(dirname(production), "tsconfig.test.json");
  return (path === undefined || isFolder(path)) && existsSync(test) ? [production, test] : [production];
}

const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

async function run({ project, json, failOnWarnings }: Options): Promise<void> {
  const { check } = await import("../../check/index.js");
  const { countOf, toJson } = await import("../../check/json.js");
  const { Progress } = await import("../progress.js");
  const { printDiagnostics } = await import("../report.js");

  const progress = new Progress();
  const report = check((project ?? [undefined]).flatMap(configurationsAt), {
    onProgress: (path, done, total) =>
      progress[done === undefined ? "show" : "update"](`Checking ${shown(path)}`, done, total),
  });
  progress.clear();

  const [errors, warnings] = [countOf(report, "error"), countOf(report, "warning")];
  process.exitCode = errors > 0 || (failOnWarnings && warnings > 0) ? 1 : 0;
  if (json) return console.log(JSON.stringify(toJson(report, process.cwd()), null, 2));
  printDiagnostics(report.diagnostics);
  const { files, policies, bindings } = report;
  const checked = `${counted(files, "file")}, ${counted(policies, "policy", "policies")} and ${counted(bindings, "binding")}`;
  console.log(`Checked ${checked}: ${counted(errors, "error")}, ${counted(warnings, "warning")}.`);
}

export function register(program: Command): void {
  program
    .command("check")
    .description("check every binding against its policy, apply every rule, and warn of leaks")
    .option(
      "-p, --project <file>",
      "a tsconfig; may be repeated (default: tsconfig.json and tsconfig.test.json)",
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .option("--json", "print the report as JSON, on standard output")
    .option("--fail-on-warnings", "exit with 1 if there is a warning")
    .action(run);
}
