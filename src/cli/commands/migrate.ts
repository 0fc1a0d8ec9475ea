import { constants } from "node:os";
import type { Command } from "commander";
import type { Migration } from "../../migrate/index.js";

interface Flags {
  project: string;
  write?: boolean;
  verify?: boolean;
  json?: boolean;
  public?: boolean;
  api?: string[];
  only?: string[];
  state?: string[];
  handle?: string[];
}

const names = (value: string, earlier: string[] = []): string[] => [...earlier, ...value.split(",").filter(Boolean)];

const examples = `
Examples:
  policybind migrate src                    print the diff, and write nothing
  policybind migrate src --write --verify   write it, if the build and the tests still work
  policybind migrate src --only fs --write  move only the file system`;

export function register(program: Command): void {
  program
    .command("migrate")
    .description("move uses of system APIs to policies; prints a diff unless --write")
    .argument("<paths...>", "the files and folders to migrate")
    .option("-p, --project <file>", "the tsconfig", "tsconfig.json")
    .option("--write", "change the files")
    .option("--verify", "with --write: run the build and test scripts before and after, and undo it if they get worse")
    .option("--public", "let published signatures gain policy parameters")
    .option("--api <name>", "also move a module or global, such as pg, ./src/db.ts or console (repeatable)", names)
    .option("--only <name>", "move only this policy, module or API, such as fs or Date.now (repeatable)", names)
    .option("--state <name>", "move a module-level variable into policy state (repeatable)", names)
    .option("--handle <type>", "turn a concrete type into an associated type (repeatable)", names)
    .option("--json", "print the report as JSON, and no diff")
    .addHelpText("after", examples)
    .action(migrate);
}

/** While scripts run between the old files and the new, a signal must leave time to put the old ones back. */
async function apply(planned: Migration, verify: boolean, onStep: (text: string) => void): Promise<Migration> {
  const { verifyMigration, writeMigration } = await import("../../migrate/apply.js");
  const controller = new AbortController();
  const interrupt = (name: NodeJS.Signals): void => {
    process.on("exit", () => (process.exitCode = 128 + constants.signals[name]));
    controller.abort();
  };
  const signals = verify ? (["SIGINT", "SIGTERM", "SIGHUP"] as const) : [];
  for (const name of signals) process.on(name, interrupt);
  return (verify ? verifyMigration : writeMigration)(planned, planned.plan!, { onStep, signal: controller.signal });
}

async function migrate(
  paths: string[],
  { write, verify = false, json, ...request }: Flags,
  command: Command,
): Promise<void> {
  if (verify && !write) command.error("error: --verify needs --write", { exitCode: 2 });
  const { catalogue } = await import("../../migrate/catalogue.js");
  const { planMigration } = await import("../../migrate/index.js");
  const { reportOf } = await import("../../migrate/report.js");
  const { diffOf, summaryOf } = await import("../../migrate/summary.js");
  const { Progress } = await import("../progress.js");
  const { coloursFor, printDiagnostics } = await import("../report.js");

  const progress = new Progress();
  const planned = planMigration({ ...request, paths, onProgress: progress.update.bind(progress) });
  const migration =
    write && planned.changes.length > 0 ? await apply(planned, verify, (text) => progress.show(text)) : planned;
  progress.clear();
  const { changes, errors } = migration;
  const report = reportOf(migration, !!write && changes.length > 0);

  const usage: string[] = [catalogue.noFiles.code, catalogue.unknownOnly.code, catalogue.unknownName.code];
  if (errors.length > 0) process.exitCode = errors.some(({ code }) => usage.includes(code)) ? 2 : 1;
  if (json) return void process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
  if (errors.length > 0) return printDiagnostics(errors);

  const { bold, red, green, cyan } = coloursFor(process.stdout);
  const paint = (line: string): string =>
    (/^(?:---|\+\+\+) /.test(line) ? bold : line[0] === "-" ? red : line[0] === "+" ? green : cyan)(line);
  const diff = write ? "" : changes.map(diffOf).join("");
  process.stdout.write(diff.replace(/^[-+@].*/gm, paint) + (diff && "\n") + summaryOf(report, bold));
}
