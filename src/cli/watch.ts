import { Files, Trail } from "../source/files.js";
import { extensionOf, folderOf } from "../source/paths.js";
import { coloursFor } from "./report.js";

/** What one round read, and so what should start the next. */
export class Inputs extends Trail {
  /** Folders to watch with all that is under them, besides the project's. */
  readonly trees = new Set<string>();
  /** Files that would matter if they appeared. */
  expects: (path: string) => boolean = () => false;

  /** After a failed build there is no telling which file will mend it. */
  expectAnySource(): void {
    this.expects = (path) => extensionOf(path) !== "" || path.endsWith(".json");
  }

  has(path: string): boolean {
    const isListed = this.folders.has(folderOf(path)) && extensionOf(path) !== "";
    return this.files.has(path) || this.missing.has(path) || isListed || this.expects(path);
  }
}

/**
 * One build or test run, after the inputs in `changed` have. `stale` fires when one changes before it has ended. Gives
 * whether it succeeded.
 */
export type Round = (inputs: Inputs, stale: AbortSignal, changed: readonly string[]) => Promise<boolean>;

// An editor's save is several events. One that comes later than this only starts the round again.
const settlingTime = 5;

/** Runs one round and sets the exit status or, with `watch`, runs one after each change until interrupted. */
export async function runRounds(project: string, watch: boolean | undefined, round: Round): Promise<void> {
  if (watch) return watchRounds(new Files().realPath(folderOf(project)), round);
  // If the round never ends, the process must not pass for that.
  process.exitCode = 1;
  if (await round(new Inputs(), new AbortController().signal, [])) process.exitCode = 0;
}

async function watchRounds(root: string, round: Round): Promise<never> {
  const { Watcher } = await import("./watcher.js");
  let onChange: (path: string) => void = () => {};
  const watcher = new Watcher((path) => onChange(path));
  await watcher.addTree(root);

  for (let causes: string[] = []; ;) {
    const inputs = new Inputs();
    const stale = new AbortController();
    const started = Date.now();
    const changed: string[] = [];
    // A round learns its inputs as it goes, so what changed meanwhile is judged again at its end.
    onChange = (path) => {
      changed.push(path);
      if (inputs.has(path)) stale.abort();
    };
    await round(inputs, stale.signal, causes);
    for (const folder of inputs.trees) await watcher.addTree(folder);
    watcher.addPaths([...inputs.folders, ...inputs.files, ...inputs.missing], started);

    causes = changed.filter((path) => inputs.has(path));
    const isStale = causes.length > 0;
    if (!isStale) process.stderr.write(coloursFor(process.stderr).dim("Watching for changes.\n"));
    await new Promise<void>((resolve) => {
      let timer = isStale ? setTimeout(resolve, settlingTime) : undefined;
      onChange = (path) => {
        if (!inputs.has(path)) return;
        causes.push(path);
        clearTimeout(timer);
        timer = setTimeout(resolve, settlingTime);
      };
    });
    process.stderr.write("\n");
  }
}
