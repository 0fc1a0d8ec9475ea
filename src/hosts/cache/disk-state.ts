import { relative, resolve } from "node:path";
import { memo, Trail, type Dependencies, type Files } from "../../source/files.js";
import { extensionOf, folderOf, forwardSlashes, nameOf } from "../../source/paths.js";
import { hashOf } from "./store.js";

/** Converts between absolute paths and those in entries, which are relative so that a project can move. */
export class Paths {
  readonly #absolute = new Map<string, string>();
  readonly #relative = new Map<string, string>();

  constructor(readonly base: string) {}

  readonly toRelative = (path: string): string =>
    memo(this.#relative, path, () => forwardSlashes(relative(this.base, path)));

  readonly toAbsolute = (path: string): string =>
    memo(this.#absolute, path, () => forwardSlashes(resolve(this.base, path)));
}

export function mapDependencies(dependencies: Dependencies, convert: (path: string) => string): Dependencies {
  const { files, missing, folders } = dependencies;
  return { files: files.map(convert), missing: missing.map(convert), folders: folders.map(convert) };
}

/**
 * Digests of one view of the disk. An entry is stamped from the compiler's own view, so a file that changes during a
 * build cannot lend its new digest to a result made from its old text.
 */
export class DiskState {
  readonly #unused = new Trail();
  readonly #digests = new Map<string, string>();

  constructor(
    readonly files: Files,
    private readonly paths: Paths,
  ) {}

  digest({ files, missing, folders }: Dependencies): string {
    return hashOf(
      JSON.stringify([
        files.map((path) => memo(this.#digests, path, () => this.#ofFile(path))),
        missing.map((path) => this.#ofMissing(path)),
        folders.map((folder) => this.files.list(folder, this.#unused)),
      ]),
    );
  }

  /** The sources under a folder, which is all that a tsconfig's wildcards could match there. */
  sourcesUnder(folder: string): string[] {
    return this.files.list(folder, this.#unused).flatMap((name) => {
      const path = `${folder}/${name}`;
      if (name.startsWith(".") || name === "node_modules") return [];
      if (/^\.[cm]?[jt]sx?$/.test(extensionOf(name))) return [this.paths.toRelative(path)];
      if (!this.files.isFolder(path, this.#unused)) return [];
      // A link may lead back up the tree.
      const real = this.files.realPath(path);
      const isLink = real !== `${this.files.realPath(folder)}/${name}`;
      return isLink && `${this.files.realPath(folder)}/`.startsWith(`${real}/`) ? [] : this.sourcesUnder(path);
    });
  }

  /** What a relative path leaves out: a policy is named after its folder, even when that is the project's own. */
  placeOf(path: string): string {
    const isAbove = extensionOf(path) !== "" && `${this.paths.base}/`.startsWith(`${folderOf(path)}/`);
    return `${this.paths.toRelative(this.files.realPath(path))}\0${isAbove ? nameOf(folderOf(path)) : ""}`;
  }

  #ofFile(path: string): string {
    const text = this.files.read(path, this.#unused);
    return text === undefined ? "" : hashOf(text) + this.placeOf(path);
  }

  #ofMissing(path: string): string {
    if (this.files.isFile(path, this.#unused) || this.files.isFolder(path, this.#unused)) return "present";
    // A search that ran out of parents has further to go once the project moves deeper.
    return /^(?:[a-z]:)?\/[^/]+$/i.test(path) ? "last" : "";
  }
}
