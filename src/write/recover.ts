import * as fs from "node:fs";
import { join } from "node:path";
import { createDiagnostic, positionIn, type Diagnostic } from "../source/diagnostic.js";
import { orNothing } from "../source/files.js";
import { absolutePath, nameOf } from "../source/paths.js";
import { catalogue } from "./catalogue.js";
import { besides, journalName, tidyUp, undo, type Disk, type Journal } from "./journal.js";
import { holdingSignals } from "./signals.js";

/** No job writes for this long, so after it the number of the process belongs to another. */
const longestJob = 120_000;

const wholeOf = (path: string) => positionIn(absolutePath(path), "", 0);

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function recoverJob(disk: Disk, home: string, name: string): Diagnostic[] {
  const path = join(home, name);
  let command = "init, migrate or build";
  try {
    const age = Date.now() - disk.statSync(path).mtimeMs;
    const text = disk.readFileSync(path, "utf8");
    const journal = orNothing(() => JSON.parse(text) as Journal);
    // Its run has not yet changed anything, and may be writing this very file.
    if (!journal) {
      if (age > 1000) disk.rmSync(path);
      return [];
    }
    command = journal.command;
    if (age < longestJob && isRunning(journal.pid)) {
      // Builds may share a folder for their output.
      if (command === "build") return [];
      throw new Error(`its process, ${journal.pid}, is still running`);
    }
    if (name.endsWith(".written")) {
      tidyUp(disk, home, journal);
      return [createDiagnostic(catalogue.finished, wholeOf(home), { command })];
    }
    const left = undo(disk, home, journal).map((file) => {
      const { original } = besides(file, journal.id);
      const advice = disk.existsSync(original)
        ? `Compare it with its original, ${nameOf(absolutePath(original))}, then remove that.`
        : "It was new. Remove it if you do not need it.";
      return createDiagnostic(catalogue.editedSince, wholeOf(file), { command, advice });
    });
    return [createDiagnostic(catalogue.undone, wholeOf(home), { command }), ...left];
  } catch (error) {
    if (!disk.existsSync(path)) return [];
    return [createDiagnostic(catalogue.cannotRecover, wholeOf(path), { command, reason: (error as Error).message })];
  }
}

/** Undoes, or finishes, each job that a killed run left in `home`, and says what it did. */
export function recover(home: string, disk: Disk = fs): Diagnostic[] {
  const names = (orNothing(() => disk.readdirSync(home)) ?? []).filter((name) => journalName.test(name));
  if (names.length === 0) return [];
  return holdingSignals(() => names.flatMap((name) => recoverJob(disk, disk.realpathSync(home), name)));
}
