import { existsSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { getSystemErrorMap } from "node:util";
import { createDiagnostic, positionIn, type Diagnostic, type Position } from "../source/diagnostic.js";
import { foldersUpFrom } from "../source/find-up.js";
import { decodeSource } from "../source/files.js";
import { absolutePath, forwardSlashes } from "../source/paths.js";
import { catalogue } from "./catalogue.js";

/** A path as it is shown to the user. */
export const shown = (path: string): string => forwardSlashes(relative(process.cwd(), path)) || ".";

/** The position of something wrong with a file or folder as a whole. */
export const wholeOf = (path: string): Position => positionIn(absolutePath(path), "", 0);

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** The tsconfig that `-p` names or, as with `tsc`, the nearest one from the current folder upwards. */
export function findProject(given: string | undefined, usualName: string): string {
  if (given !== undefined) return absolutePath(isFolder(given) ? join(given, usualName) : given);
  for (const folder of foldersUpFrom(process.cwd())) {
    if (existsSync(join(folder, usualName))) return absolutePath(join(folder, usualName));
    // Another package's configuration is no default for this one.
    if (existsSync(join(folder, "package.json"))) break;
  }
  return absolutePath(usualName);
}

/** The system's words for a failed call, such as "permission denied". Any other error is thrown on. */
export function reasonOf(error: unknown): string {
  const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
  if (reason === undefined) throw error;
  return reason;
}

export const unreadable = (path: string, error: unknown): Diagnostic =>
  createDiagnostic(catalogue.unreadableFile, wholeOf(path), { reason: reasonOf(error) });

/** A file's text, or none if it cannot be read. */
export function textOf(path: string): string {
  try {
    return decodeSource(readFileSync(path));
  } catch {
    return "";
  }
}

/** Where `pattern` first occurs in a file, or else the file as a whole. */
export function findIn(path: string, pattern: RegExp): Position {
  const text = textOf(path);
  const match = pattern.exec(text);
  return match ? positionIn(path, text, match.index, match.index + match[0].length) : wholeOf(path);
}
