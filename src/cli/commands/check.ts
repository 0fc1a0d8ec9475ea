import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Option, type Command } from "commander";
import type { Report } from "../../check/index.js";
import { findProject, isFolder, shown } from "../locations.js";

interface Options {
  readonly project?: readonly string[];
  readonly built?: true | readonly string[];
  readonly partial?: boolean;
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

async function checkSources(project: Options["project"]): Promise<Report> {
  const { check } = await import("../../check/index.js");
  const { Progress } = await import("../progress.js");
  const progress = new Progress();
  const report = check((project ?? [undefined]).flatMap(configurationsAt), {
    onProgress: (path, done, total) =>
      progress[done === undefined ? "show" : "update"](`Checking ${shown(path)}`, done, total),
  });
  progress.clear();
  return report;
}

async function run({ project, built, partial, json, failOnWarnings }: Options): Promise<void> {
  const { countOf, toJson } = await import("../../check/json.js");
  const { printDiagnostics } = await import("../report.js");
  const report = built
    ? await (await import("../../check/built/index.js")).checkBuilt(built === true ? [] : built, { partial })
    : await checkSources(project);

  const [errors, warnings] = [countOf(report, "error"), countOf(report, "warning")];
  process.exitCode = errors > 0 || (failOnWarnings && warnings > 0) ? 1 : 0;
  if (json) return console.log(JSON.stringify(toJson(report, process.cwd()), null, 2));
  printDiagnostics(report.diagnostics);
  const { files, policies, bindings } = report;
  const checked = built
    ? counted(files, "built file")
    : `${counted(files, "file")}, ${counted(policies, "policy", "policies")} and ${counted(bindings, "binding")}`;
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
    .addOption(
      new Option("--built [path...]", "check built output instead (default: what the package would publish)").conflicts(
        "project",
      ),
    )
    .option("--partial", "with --built, after one step of a build: let files that package.json names be missing")
    .option("--json", "print the report as JSON, on standard output")
    .option("--fail-on-warnings", "exit with 1 if there is a warning")
    .addHelpText(
      "after",
      "\nExamples:\n  policybind check --fail-on-warnings\n  npm run build && policybind check --built",
    )
    .action(run);
}
