import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { joinPath } from "./paths.js";

/** `folder`, then each folder above it. */
export function* foldersUpFrom(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* foldersUpFrom(dirname(folder));
}

/** The nearest file or folder of that name, from `folder` upwards. */
export function findUp(name: string, folder: string): string | undefined {
  for (const above of foldersUpFrom(folder)) {
    const path = joinPath(above, name);
    if (existsSync(path)) return path;
  }
  return undefined;
}
