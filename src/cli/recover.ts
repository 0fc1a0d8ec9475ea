import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { foldersUpFrom } from "../source/find-up.js";
import { recover } from "../write/recover.js";
import { isFolder } from "./locations.js";

/** No command starts on files that a killed `init` or `migrate` left half changed. */
export async function recoverFirst(_program: Command, command: Command): Promise<void> {
  const { project = [] } = command.opts<{ project?: string | string[] }>();
  const starts = [".", project].flat().map((path) => resolve(isFolder(path) ? path : dirname(path)));
  const homes = new Set(starts.flatMap((start) => [...foldersUpFrom(start)]));
  const diagnostics = [...homes].flatMap((home) => recover(home));
  if (diagnostics.length === 0) return;
  (await import("./report.js")).printDiagnostics(diagnostics);
  if (diagnostics.some(({ severity }) => severity === "error")) process.exit(1);
}
