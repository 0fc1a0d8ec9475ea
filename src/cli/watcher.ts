import { once } from "node:events";
import { existsSync, statSync, watch as watchFolder } from "node:fs";
import { orNothing } from "../source/files.js";
import { absolutePath, folderOf, isInstalled, nameOf } from "../source/paths.js";
import { isFolder } from "./locations.js";
import { coloursFor } from "./report.js";

function warn(error: unknown): void {
  process.stderr.write(coloursFor(process.stderr).yellow(`Some changes may be missed: ${String(error)}\n`));
}

/** Reports changes on disk, for as long as the process lives. Installed packages are taken not to change. */
export class Watcher {
  readonly #trees: string[] = [];
  readonly #folders = new Set<string>();

  readonly #states = new Map<string, string>();

  constructor(private readonly onChange: (path: string) => void) {}

  /** Watches a folder and all that is under it. */
  async addTree(root: string): Promise<void> {
    if (this.#isInTree(root)) return;
    this.#trees.push(root);
    // It is an ES module, of which `require` warns in some versions of Node.
    const { watch: watchTree } = await import("chokidar");
    const watcher = watchTree(root, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      followSymlinks: false,
      ignored: (path) => /^(?:node_modules|\.git)$/.test(nameOf(absolutePath(path))),
    });
    watcher.on("error", warn).on("all", (_, path) => this.#report(absolutePath(path)));
    await once(watcher, "ready").catch(() => {});
  }

  /**
   * Watches single files and folders, in a tree too, since chokidar drops a change that closely follows another. Any
   * that changed after `since` are reported.
   */
  addPaths(paths: readonly string[], since: number): void {
    const unwatched = paths
      .filter((path) => !isInstalled(`${path}/`) && existsSync(path))
      // An editor may save by replacing the file, which a watch on its folder survives.
      .map((path) => ({ path, folder: isFolder(path) ? path : folderOf(path) }))
      .filter(({ folder }) => !this.#folders.has(folder));
    for (const { path, folder } of unwatched) {
      try {
        if (!this.#folders.has(folder)) {
          this.#folders.add(folder);
          watchFolder(folder, (_, name) => this.#report(`${folder}/${name}`)).on("error", warn);
        }
        if (statSync(path).mtimeMs > since && !this.#isInTree(path)) this.#report(path);
      } catch (error) {
        warn(error);
      }
    }
  }

  /** Once for each state of the file, however many watchers tell of it. */
  #report(path: string): void {
    const stats = orNothing(() => statSync(path));
    const state = `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
    if (this.#states.get(path) === state) return;
    this.#states.set(path, state);
    this.onChange(path);
  }

  #isInTree(path: string): boolean {
    return this.#trees.some((root) => `${path}/`.startsWith(`${root}/`));
  }
}
