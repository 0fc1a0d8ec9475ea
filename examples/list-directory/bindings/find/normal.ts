import { opendirSync, type Dir } from "node:fs";
import type { FindData, FindError } from "./policy.js";

export declare const Search: Dir;

export let lastError: FindError | null = null;

export function findFirst(folder: string, data: FindData): Dir | null {
  try {
    const search = opendirSync(folder);
    if (findNext(search, data)) return search;
    search.closeSync();
  } catch (error) {
    lastError = reasonFor(error);
  }
  return null;
}

export function findNext(search: Dir, data: FindData): boolean {
  try {
    const entry = search.readSync();
    if (entry) Object.assign(data, { name: entry.name, isDirectory: entry.isDirectory() });
    else lastError = "no-more-files";
    return entry !== null;
  } catch (error) {
    lastError = reasonFor(error);
    return false;
  }
}

export function findClose(search: Dir): void {
  search.closeSync();
}

function reasonFor(error: unknown): FindError {
  const { code } = error as NodeJS.ErrnoException;
  return code === "EACCES" ? "access-denied" : code === "ENOENT" ? "not-found" : "failed";
}
