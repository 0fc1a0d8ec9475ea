// Keeps a project's own formatter and linter content with the files that a command writes.
import { existsSync } from "node:fs";
import { posix, resolve } from "node:path";
import { forwardSlashes } from "../source/paths.js";
import { runNode, scriptOf } from "./run.js";
import { tools, type Finding, type Tool } from "./tools.js";

/** What a linter objects to now and did not before, and could not fix. */
export interface Complaint extends Finding {
  readonly tool: Pick<Tool, "name" | "disable">;
  /** The file kept to this rule before, so the finding is surely new. */
  readonly isFirst: boolean;
}

export interface Tidied {
  /** The names of the tools that ran, and of those that would not. */
  readonly ran: readonly string[];
  readonly failed: readonly string[];
  /** With absolute paths. */
  readonly complaints: readonly Complaint[];
}

/** Few enough for a command line on Windows. */
const batchSize = 200;

class Installed {
  before: readonly Finding[] | undefined;

  constructor(
    readonly tool: Tool,
    private readonly script: string,
    private readonly folder: string,
  ) {}

  async run(how: "check" | "fix", paths: readonly string[]): Promise<Finding[] | undefined> {
    const { tool, script, folder } = this;
    const files = paths.filter((path) => tool.files.test(path)).map((path) => `./${posix.relative(folder, path)}`);
    const all: Finding[] = [];
    while (files.length > 0) {
      const findings = tool.read(await runNode([script, ...tool[how], ...files.splice(0, batchSize)], folder));
      if (!findings) return undefined;
      all.push(...findings.map((one) => ({ ...one, file: forwardSlashes(resolve(folder, one.file)) })));
    }
    return all;
  }

  /** Fixing any other file would change lines that the command has not touched. */
  mayFix(path: string): boolean {
    return !this.before!.some(({ file, isFixable }) => file === path && isFixable);
  }

  /** Those of `findings` whose rule their file breaks more often than it did. */
  newAmong(findings: readonly Finding[]): Complaint[] {
    const count = (among: readonly Finding[], like: Finding): number =>
      among.filter(({ file, rule }) => file === like.file && rule === like.rule).length;
    return findings
      .filter((one) => count(findings, one) > count(this.before!, one))
      .map((one) => ({ ...one, tool: this.tool, isFirst: count(this.before!, one) === 0 }));
  }
}

export const hasLinter = (folder: string): boolean =>
  tools.some((tool) => !tool.isFormatter && scriptOf(tool.package, folder) !== undefined);

/**
 * Call this before writing `paths`, and `run` after. Only new files, and those that a tool had nothing to fix in, are
 * handed to it to fix. `folder` is that of package.json.
 */
export async function planTidying(folder: string, paths: readonly string[]): Promise<{ run(): Promise<Tidied> }> {
  const installed = tools.flatMap((tool) => {
    const script = scriptOf(tool.package, folder);
    return script === undefined ? [] : new Installed(tool, script, folder);
  });
  const existing = paths.filter((path) => existsSync(path));
  await Promise.all(installed.map(async (one) => (one.before = await one.run("check", existing))));

  const run = async (): Promise<Tidied> => {
    const working = new Set(installed.filter(({ before }) => before));
    const formatters = [...working].filter(({ tool }) => tool.isFormatter);
    const linters = [...working].filter(({ tool }) => !tool.isFormatter);
    const fixWith = async (one: Installed): Promise<Finding[] | undefined> => {
      const findings = await one.run(
        "fix",
        paths.filter((path) => one.mayFix(path)),
      );
      if (!findings) working.delete(one);
      return findings;
    };
    // A linter should see the final layout, and its fixes may spoil that.
    for (const one of formatters) await fixWith(one);
    const unsettled = new Map<Installed, string[]>();
    for (const one of linters) {
      const left = await fixWith(one);
      if (left)
        unsettled.set(
          one,
          paths.filter((path) => !one.mayFix(path) || left.some(({ file }) => file === path)),
        );
    }
    for (const one of linters.length > 0 ? formatters : []) await fixWith(one);
    const complaints: Complaint[] = [];
    for (const [one, files] of unsettled) complaints.push(...one.newAmong((await one.run("check", files)) ?? []));
    const names = (some: Iterable<Installed>): string[] => [...new Set([...some].map(({ tool }) => tool.name))];
    return { ran: names(working), failed: names(installed.filter((one) => !working.has(one))), complaints };
  };
  return { run };
}
