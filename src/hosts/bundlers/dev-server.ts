import { absolutePath, folderOf, isInstalled } from "../../source/paths.js";
import type { CompiledFile } from "../../compiler/index.js";
import { memo } from "../../source/files.js";
import type { CachedCompiler } from "../cached-compiler.js";
import { bind, fingerprint } from "../shared/bind.js";
import { allPaths } from "./rollup-like.js";
import { reportDroppedChanges, type Watcher } from "./watcher.js";

// The little that we use of Vite, which is not a dependency.

export interface Environment {
  readonly moduleGraph: {
    getModulesByFile(file: string): Set<object> | undefined;
    invalidateModule(module: object): void;
  };
}

export interface Server {
  readonly watcher: Watcher;
  readonly environments: Record<string, Environment>;
}

interface Served {
  readonly text: string;
  readonly fingerprint: string;
  readonly paths: ReadonlySet<string>;
}

/**
 * Keeps a development server's modules fresh. Vite's own tracking falls short twice: it keeps the code of a module that
 * also imports the changed file, and it cannot watch a file that does not exist yet.
 */
export class DevServer {
  readonly #served = new Map<string, Served>();
  /** For each changed file, the modules that it altered. A file may change again before Vite asks for them. */
  readonly #outdated = new Map<Environment, Map<string, Set<object>>>();
  readonly #watchers = new Set<Watcher>();
  readonly #watched = new Set<string>();

  constructor(
    private readonly compiler: CachedCompiler,
    private readonly server: Server,
    private readonly root: string,
  ) {
    this.listen(server.watcher);
  }

  listen(watcher: Watcher): void {
    if (this.#watchers.has(watcher)) return;
    this.#watchers.add(watcher);
    // This listens first, so that it has seen the file as it was before we read it.
    reportDroppedChanges(watcher, (path) => this.#dependantsOf(absolutePath(path)).length > 0);
    watcher.on("all", (_, path) => this.#changed(absolutePath(path)));
  }

  record(path: string, text: string, compiled: CompiledFile): void {
    const paths = new Set(allPaths(compiled.dependencies));
    this.#served.set(path, { text, fingerprint: fingerprint(compiled), paths });
    // Vite watches all that is under its root.
    for (const other of [...compiled.dependencies.files, ...compiled.dependencies.folders]) {
      if (other.startsWith(`${this.root}/`) || isInstalled(other) || this.#watched.has(other)) continue;
      this.#watched.add(other);
      for (const watcher of this.#watchers) watcher.add(other);
    }
  }

  /** The modules whose code was altered by changes to `file`, since this was last asked. */
  takeOutdated(file: string, environment: Environment): object[] {
    const outdated = this.#outdated.get(environment);
    const modules = [...(outdated?.get(file) ?? [])];
    outdated?.delete(file);
    return modules;
  }

  #dependantsOf(file: string): [string, Served][] {
    return [...this.#served].filter(([, { paths }]) => paths.has(file) || paths.has(folderOf(file)));
  }

  #changed(file: string): void {
    this.compiler.invalidate();
    this.#served.delete(file);
    for (const [path, served] of this.#dependantsOf(file)) {
      // Most edits alter no other file's code, and those files are spared a reload.
      const compiled = bind(this.compiler, path, served.text);
      if (fingerprint(compiled) !== served.fingerprint) this.#outdate(path, file);
      this.record(path, served.text, compiled);
    }
  }

  #outdate(path: string, cause: string): void {
    for (const environment of Object.values(this.server.environments)) {
      const outdated = memo(this.#outdated, environment, () => new Map<string, Set<object>>());
      for (const module of environment.moduleGraph.getModulesByFile(path) ?? []) {
        environment.moduleGraph.invalidateModule(module);
        memo(outdated, cause, () => new Set()).add(module);
      }
    }
  }
}
