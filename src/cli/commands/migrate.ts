import { dirname } from "node:path";
import type { Command } from "commander";
import { isFolder } from "../locations.js";

interface Flags {
  project: string;
  write?: boolean;
  json?: boolean;
  public?: boolean;
  api?: string[];
  only?: string[];
  state?: string[];
  handle?: string[];
}

const names = (value: string, earlier: string[] = []): string[] => [...earlier, ...value.split(",").filter(Boolean)];

export function register(program: Command): void {
  program
    .command("migrate")
    .description("move uses of system APIs to policies; prints a diff unless --write")
    .argument("<paths...>", "the files and folders to migrate")
    .option("-p, --project <file>", "the tsconfig", "tsconfig.json")
    .option("--write", "change the files")
    .option("--public", "let published signatures gain policy parameters")
    .option("--api <name>", "also move a module or global, such as pg, ./src/db.ts or console (repeatable)", names)
    .option("--only <name>", "move only this policy, module or API, such as fs or Date.now (repeatable)", names)
    .option("--state <name>", "move a module-level variable into policy state (repeatable)", names)
    .option("--handle <type>", "turn a concrete type into an associated type (repeatable)", names)
    .option("--json", "print the report as JSON, and no diff")
    .action(migrate);
}

async function migrate(paths: string[], { write, json, ...request }: Flags): Promise<void> {
  const { catalogue } = await import("../../migrate/catalogue.js");
  const { planMigration } = await import("../../migrate/index.js");
  const { reportOf } = await import("../../migrate/report.js");
  const { diffOf, summaryOf } = await import("../../migrate/summary.js");
  const { writeChanges } = await import("../../migrate/write.js");
  const { Progress } = await import("../progress.js");
  const { coloursFor, printDiagnostics } = await import("../report.js");

  const home = isFolder(request.project) ? request.project : dirname(request.project);
  const progress = new Progress();
  const planned = planMigration({ ...request, paths, onProgress: progress.update.bind(progress) });
  progress.clear();
  const errors = write && planned.errors.length === 0 ? writeChanges(planned.changes, home) : planned.errors;
  const changes = errors.length > 0 ? [] : planned.changes;
  const report = reportOf({ ...planned, changes, errors }, !!write && changes.length > 0);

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
