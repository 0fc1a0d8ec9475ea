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

/** One build or test run. `stale` fires when an input changes before it has ended. Gives whether it succeeded. */
export type Round = (inputs: Inputs, stale: AbortSignal) => Promise<boolean>;

// An editor's save is several events, and chokidar drops those that follow another within 50 ms.
const settlingTime = 80;

/** Runs one round and sets the exit status or, with `watch`, runs one after each change until interrupted. */
export async function runRounds(project: string, watch: boolean | undefined, round: Round): Promise<void> {
  if (watch) return watchRounds(new Files().realPath(folderOf(project)), round);
  process.exitCode = (await round(new Inputs(), new AbortController().signal)) ? 0 : 1;
}

async function watchRounds(root: string, round: Round): Promise<never> {
  const { Watcher } = await import("./watcher.js");
  let onChange: (path: string) => void = () => {};
  const watcher = new Watcher((path) => onChange(path));
  await watcher.addTree(root);

  for (;;) {
    const inputs = new Inputs();
    const stale = new AbortController();
    const started = Date.now();
    const changed: string[] = [];
    // A round learns its inputs as it goes, so what changed meanwhile is judged again at its end.
    onChange = (path) => {
      changed.push(path);
      if (inputs.has(path)) stale.abort();
    };
    await round(inputs, stale.signal);
    for (const folder of inputs.trees) await watcher.addTree(folder);
    watcher.addPaths([...inputs.folders, ...inputs.files, ...inputs.missing], started);

    const isStale = changed.some((path) => inputs.has(path));
    if (!isStale) process.stderr.write(coloursFor(process.stderr).dim("Watching for changes.\n"));
    await new Promise<void>((resolve) => {
      let timer = isStale ? setTimeout(resolve, settlingTime) : undefined;
      onChange = (path) => {
        if (!inputs.has(path)) return;
        clearTimeout(timer);
        timer = setTimeout(resolve, settlingTime);
      };
    });
    process.stderr.write("\n");
  }
}
