import { hash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { orNothing } from "../../source/files.js";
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

/** Values on disk, a file for each name. Whatever goes wrong with one, it reads as absent. */
export class Store {
  #isWritable = true;
  #hasFolder = false;

  constructor(private readonly folder: string | undefined) {}

  get isOn(): boolean {
    return this.folder !== undefined && this.#isWritable;
  }

  read<V>(name: string): V | undefined {
    const bytes = this.readBytes(name);
    return bytes && (JSON.parse(bytes.toString()) as V);
  }

  write(name: string, value: unknown): void {
    if (this.isOn) this.writeBytes(name, Buffer.from(JSON.stringify(value)));
  }

  readBytes(name: string): Buffer | undefined {
    if (this.folder === undefined) return undefined;
    const file = hashOf(name);
    const whole = orNothing(() => readFileSync(`${this.folder}/${file}`));
    const bytes = whole?.subarray(whole.indexOf(10) + 1);
    return bytes && whole!.toString("latin1", 0, whole!.length - bytes.length) === headOf(file, bytes)
      ? bytes
      : undefined;
  }

  writeBytes(name: string, bytes: Buffer): void {
    if (this.folder === undefined || !this.#isWritable) return;
    const file = hashOf(name);
    const path = `${this.folder}/${file}`;
    const draft = `${path}.${process.pid}.${Math.random().toString(36).slice(2)}`;
    try {
      if (!this.#hasFolder) mkdirSync(this.folder, { recursive: true });
      this.#hasFolder = true;
      writeFileSync(draft, Buffer.concat([Buffer.from(headOf(file, bytes)), bytes]));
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

// With the name beside the checksum, an entry that is whole but in the wrong place fails too.
const headOf = (file: string, bytes: Buffer): string => `${file} ${hashOf(bytes)}\n`;
