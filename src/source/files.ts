import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { folderOf, forwardSlashes, joinPath, nameOf } from "./paths.js";

/** Everything on disk that a result was worked out from, besides the file's own text. */
export interface Dependencies {
  /** Files whose content matters. */
  readonly files: readonly string[];
  /** Files and folders that were looked for and not found. */
  readonly missing: readonly string[];
  /** Folders whose list of entries matters. */
  readonly folders: readonly string[];
}

/** Collects `Dependencies`. */
export class Trail {
  readonly files = new Set<string>();
  readonly missing = new Set<string>();
  readonly folders = new Set<string>();

  add(other: Trail | Dependencies): void {
    for (const file of other.files) this.files.add(file);
    for (const path of other.missing) this.missing.add(path);
    for (const folder of other.folders) this.folders.add(folder);
  }

  toDependencies(): Dependencies {
    return { files: [...this.files].sort(), missing: [...this.missing].sort(), folders: [...this.folders].sort() };
  }
}

export function joinDependencies(parts: readonly Dependencies[]): Dependencies {
  const trail = new Trail();
  for (const part of parts) trail.add(part);
  return trail.toDependencies();
}

/** Source text without its byte-order mark, from the encodings that TypeScript reads. */
export function decodeSource(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString("utf16le", 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) {
    return Buffer.from(bytes.subarray(2, bytes.length & ~1))
      .swap16()
      .toString("utf16le");
  }
  return bytes.toString("utf8").replace(/^\uFEFF/, "");
}

export function memo<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  let value = cache.get(key);
  if (value === undefined && !cache.has(key)) cache.set(key, (value = make()));
  return value!;
}

export function orNothing<V>(read: () => V): V | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The disk as first seen: each answer is remembered, and noted on the asker's trail. */
export class Files {
  readonly #kinds = new Map<string, "file" | "folder" | undefined>();
  readonly #texts = new Map<string, string | undefined>();
  readonly #entries = new Map<string, string[]>();
  readonly #realPaths = new Map<string, string>();

  /** `overlay` holds texts, by real path, that stand in for the disk's. */
  constructor(overlay: ReadonlyMap<string, string> = new Map()) {
    for (const [path, text] of overlay) {
      this.#kinds.set(path, "file");
      this.#texts.set(path, text.replace(/^\uFEFF/, ""));
      for (let child = path, folder = folderOf(path); folder !== child; child = folder, folder = folderOf(folder)) {
        this.#kinds.set(folder, "folder");
        const entries = this.list(folder, new Trail());
        if (!entries.includes(nameOf(child))) this.#entries.set(folder, [...entries, nameOf(child)].sort());
      }
    }
  }

  #kind(path: string): "file" | "folder" | undefined {
    return memo(this.#kinds, path, () => {
      const stats = orNothing(() => statSync(path, { throwIfNoEntry: false }));
      return stats && (stats.isDirectory() ? "folder" : "file");
    });
  }

  isFile(path: string, trail: Trail): boolean {
    const kind = this.#kind(path);
    if (kind === "file") trail.files.add(path);
    else if (!kind) trail.missing.add(path);
    return kind === "file";
  }

  isFolder(path: string, trail: Trail): boolean {
    const kind = this.#kind(path);
    if (!kind) trail.missing.add(path);
    return kind === "folder";
  }

  read(path: string, trail: Trail): string | undefined {
    if (!this.isFile(path, trail)) return undefined;
    return memo(this.#texts, path, () => orNothing(() => decodeSource(readFileSync(path))));
  }

  list(folder: string, trail: Trail): readonly string[] {
    trail.folders.add(folder);
    return memo(this.#entries, folder, () => orNothing(() => readdirSync(folder).sort()) ?? []);
  }

  realPath(path: string): string {
    return memo(this.#realPaths, path, () => {
      const real = this.#kind(path) && orNothing(() => realpathSync.native(path));
      if (real) return forwardSlashes(real);
      // What does not exist yet may still be under a link.
      const folder = folderOf(path);
      return folder === path || folder === "." ? path : joinPath(this.realPath(folder), nameOf(path));
    });
  }
}
