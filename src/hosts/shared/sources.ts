import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { createDiagnostic, positionIn, type Diagnostic } from "../../source/diagnostic.js";
import { decodeSource, orNothing } from "../../source/files.js";
import { forwardSlashes, isInstalled, isTypeScript } from "../../source/paths.js";
import { catalogue } from "../catalogue.js";

export const readSource = (path: string): string => decodeSource(readFileSync(path));

export const isFile = (path: string): boolean =>
  orNothing(() => statSync(path, { throwIfNoEntry: false })?.isFile()) ?? false;

/** Installed JavaScript has been built already. The project's own may be a binding with state. */
export const isSource = (path: string): boolean =>
  isTypeScript(path) || (/\.[cm]?jsx?$/.test(path) && !isInstalled(forwardSlashes(path)));

/** A warning if `text` has lost characters, because the file is in an encoding that TypeScript does not read. */
export function checkEncoding(path: string, text: string): Diagnostic[] {
  const start = text.indexOf("\uFFFD");
  const bytes = start < 0 || !isSource(path) ? undefined : orNothing(() => readFileSync(path));
  if (!bytes || isUtf8(bytes) || /^(?:fffe|feff)/.test(bytes.toString("hex", 0, 2))) return [];
  return [createDiagnostic(catalogue.unknownEncoding, positionIn(path, text, start, start + 1), {})];
}
