import { relative } from "node:path";
import type { Command } from "commander";

interface Options {
  readonly project: string;
  readonly dryRun?: boolean;
}

async function init({ project, dryRun }: Options): Promise<void> {
  const { planSetup } = await import("../../setup/index.js");
  const { writeChanges } = await import("../../setup/write.js");
  const { printDiagnostics } = await import("../report.js");
  const { planTidying } = await import("../../tidy/index.js");
  const { changes, folder, bindingsFolders, notes, diagnostics } = planSetup(project);
  const paths = changes.map(({ path }) => path);
  const tidying = dryRun || paths.length === 0 ? undefined : await planTidying(folder, paths);
  const failure = dryRun ? undefined : writeChanges(changes);
  if (failure || diagnostics.some(({ severity }) => severity === "error")) {
    printDiagnostics(failure ? [failure] : diagnostics);
    process.exitCode = 1;
    return;
  }
  await tidying?.run();

  const [created, updated] = dryRun ? ["Would create", "Would update"] : ["Created", "Updated"];
  for (const change of changes) {
    console.log(`${change.oldText === undefined ? created : updated} ${relative(".", change.path)}`);
    for (const note of change.notes) console.log(`  ${note}`);
  }
  if (changes.length === 0) console.log("Nothing to change.");
  console.log(
    `\nPolicies go in ${bindingsFolders.map((one) => `${relative(".", one)}/`).join(", ")}, a folder for each.`,
  );
  for (const note of notes) console.log(note);
  if (diagnostics.length > 0) console.log();
  printDiagnostics(diagnostics);
}

export function register(program: Command): void {
  program
    .command("init")
    .description("add the production and test configurations, and wire this project's scripts")
    .option("-p, --project <file>", "the production tsconfig", "tsconfig.json")
    .option("--dry-run", "say what would change, and write nothing")
    .addHelpText("after", "\nExample:\n  policybind init --dry-run\n  policybind init -p tsconfig.build.json")
    .action(init);
}
