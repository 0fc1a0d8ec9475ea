import { statSync } from "node:fs";
import { orNothing } from "../../source/files.js";

/** The little that we use of Vite's watcher. */
export interface Watcher {
  add(path: string): unknown;
  on(event: "all", listener: (event: string, path: string) => void): unknown;
  emit(event: string, ...details: string[]): unknown;
}

// Past the 50 ms for which the watcher is deaf, and within the 100 ms that Vitest waits before it runs tests again.
const secondLook = 60;

function stateOf(path: string): string | undefined {
  const stats = orNothing(() => statSync(path));
  return stats && `${stats.size} ${stats.mtimeMs}`;
}

/**
 * The watcher drops a change that closely follows another. A save often empties the file and then fills it, so whoever
 * reads at the first event would keep the empty file. This reports the dropped change, for the files that matter.
 */
export function reportDroppedChanges(watcher: Watcher, matters: (path: string) => boolean): void {
  const timers = new Map<string, NodeJS.Timeout>();
  watcher.on("all", (event, path) => {
    clearTimeout(timers.get(path));
    timers.delete(path);
    if (event !== "change" && event !== "add") return;
    const reported = stateOf(path);
    const lookAgain = (): void => {
      timers.delete(path);
      const state = stateOf(path);
      if (state === undefined || state === reported || !matters(path)) return;
      watcher.emit("change", path);
      watcher.emit("all", "change", path);
    };
    timers.set(path, setTimeout(lookAgain, secondLook).unref());
  });
}
