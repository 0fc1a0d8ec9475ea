import { hash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { findUp } from "../../source/find-up.js";

export const hashOf = (text: string | Buffer): string => hash("sha256", text).slice(0, 32);

/** The nearest folder, from `start` upwards, that has packages installed. Failing that, `start`. */
export function installRoot(start: string): string {
  const packages = findUp("node_modules", start);
  return packages ? dirname(packages) : start;
}

/** Where the cache for projects under `root` is kept. Nothing if the user has turned it off. */
export function cacheFolder(root: string): string | undefined {
  const chosen = process.env.POLICYBIND_CACHE;
  if (chosen === "off") return undefined;
  return chosen ? resolve(chosen) : join(root, "node_modules/.cache/policybind");
}

/** JSON values on disk, a file for each name. Whatever goes wrong with one, it reads as absent. */
export class Store {
  #isWritable = true;
  #hasFolder = false;

  constructor(private readonly folder: string | undefined) {}

  read<V>(name: string): V | undefined {
    if (this.folder === undefined) return undefined;
    try {
      const text = readFileSync(join(this.folder, hashOf(name)), "utf8");
      const json = text.slice(text.indexOf("\n") + 1);
      // With the name in the checksum, an entry that is whole but in the wrong place fails too.
      return text.startsWith(`${hashOf(name + json)}\n`) ? (JSON.parse(json) as V) : undefined;
    } catch {
      return undefined;
    }
  }

  write(name: string, value: unknown): void {
    if (this.folder === undefined || !this.#isWritable) return;
    const json = JSON.stringify(value);
    const path = join(this.folder, hashOf(name));
    const draft = `${path}.${process.pid}.${Math.random().toString(36).slice(2)}`;
    try {
      if (!this.#hasFolder) mkdirSync(this.folder, { recursive: true });
      this.#hasFolder = true;
      writeFileSync(draft, `${hashOf(name + json)}\n${json}`);
    } catch {
      this.#isWritable = false;
    }
    try {
      // Another build sees the old entry or the new one, never a part.
      if (this.#isWritable) return renameSync(draft, path);
    } catch {
      // Windows refuses while another build is reading the entry.
    }
    if (existsSync(draft)) rmSync(draft, { force: true });
  }
}
