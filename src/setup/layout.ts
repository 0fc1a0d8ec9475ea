// What a file is for, going by its path from the project's folder.
import { posix } from "node:path";
import { isDeclarationFile } from "../source/paths.js";
import { isTestFile } from "../source/test-files.js";

const isTooling = (path: string): boolean =>
  /^(?:scripts?|bench(?:marks?)?|examples?|docs)\/|^bench(?:mark)?\.\w+$|^[^/]*\.config\.[^/]+$/.test(path);

export const isProgramFile = (relativePath: string): boolean =>
  /\.[cm]?tsx?$/.test(relativePath) &&
  !isDeclarationFile(relativePath) &&
  !isTestFile(relativePath) &&
  !isTooling(relativePath);

export const isWithin = (folder: string, path: string): boolean => `${path}/`.startsWith(`${folder}/`);

/** The innermost folder, from `folder` upwards, that holds all of `paths`. */
export function commonFolder(folder: string, paths: readonly string[]): string {
  const holdsAll = paths.every((path) => isWithin(folder, path));
  return holdsAll || folder === posix.dirname(folder) ? folder : commonFolder(posix.dirname(folder), paths);
}
