import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { Files, orNothing, Trail, type Dependencies } from "../../source/files.js";
import { folderOf } from "../../source/paths.js";
import { cacheFolder, hashOf, installRoot, Store } from "../../hosts/cache/store.js";
import { compilerVersion } from "../../hosts/cache/version.js";
import type { TestBundle } from "./bundle.js";
import type { TestFile } from "./discover.js";

interface Entry {
  readonly key: string;
  readonly digest: string;
  readonly tests: TestBundle & { readonly dependencies: Dependencies };
}

function digestOf({ files, missing, folders }: Dependencies): string {
  const [disk, unused] = [new Files(), new Trail()];
  const ofFile = (path: string): unknown =>
    disk.isFile(path, unused) ? [disk.realPath(path), disk.read(path, unused)] : disk.isFolder(path, unused);
  const ofFolder = (path: string): unknown =>
    disk.isFolder(path, unused) && [
      disk.realPath(path),
      orNothing(() => readdirSync(path, { withFileTypes: true }))?.map((entry) => [
        entry.name,
        entry.isSymbolicLink() ? disk.realPath(`${path}/${entry.name}`) : entry.isDirectory(),
      ]),
    ];
  return hashOf(JSON.stringify([[...files, ...missing].map(ofFile), folders.map(ofFolder)]));
}

/** Whether the disk is still as a build that began at `started` saw it. */
function isUnchangedSince(started: number, { files, missing, folders }: Dependencies): boolean {
  const isOld = (path: string, ifAbsent: boolean): boolean => {
    const changed = orNothing(() => statSync(path, { throwIfNoEntry: false }))?.ctimeMs;
    // File times lag the clock by a tick, or by up to two seconds where they are whole seconds.
    return changed === undefined ? ifAbsent : changed < started - (changed % 1000 === 0 ? 2000 : 20);
  };
  return files.every((path) => isOld(path, false)) && [...missing, ...folders].every((path) => isOld(path, true));
}

/** The bundle of a project's last test run. It is full of absolute paths, so it is kept apart from the compiler's cache. */
export class LastBundle {
  readonly #store: Store;
  readonly #key: string;

  /** `stage` is the folder that the bundle will run in, whose place its source map depends on. */
  constructor(
    private readonly project: string,
    files: readonly TestFile[],
    stage: string,
  ) {
    const root = installRoot(folderOf(project));
    this.#store = new Store(cacheFolder(root) && `${root}/node_modules/.cache/policybind-bundle`);
    const bundler = createRequire(import.meta.filename).resolve("esbuild/package.json");
    const tools = [
      compilerVersion(),
      process.version,
      readFileSync(bundler, "utf8"),
      readFileSync(import.meta.filename, "utf8"),
    ];
    this.#key = hashOf(JSON.stringify([tools, process.cwd(), folderOf(stage), files]));
  }

  read(): Entry["tests"] | undefined {
    const entry = this.#store.read<Entry>(this.project);
    return entry?.key === this.#key && entry.digest === digestOf(entry.tests.dependencies) ? entry.tests : undefined;
  }

  /** Keeps the bundle of a build that began at `started`, unless a change since then leaves doubt of what it holds. */
  write({ dependencies, ...tests }: TestBundle, started: number): void {
    if (!dependencies) return;
    const digest = digestOf(dependencies);
    if (!isUnchangedSince(started, dependencies)) return;
    this.#store.write(this.project, { key: this.#key, digest, tests: { ...tests, dependencies } } satisfies Entry);
  }
}
