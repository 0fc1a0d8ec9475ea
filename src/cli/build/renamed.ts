import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import { absolutePath, isInstalled } from "../../source/paths.js";
import { escapeRegExp } from "../../hosts/shared/resolve.js";
import type { Bundle } from "../bundle/index.js";
import { catalogue } from "../catalogue.js";
import { findIn } from "../locations.js";

/**
 * A warning for the first of the project's classes that esbuild has renamed, which no test would show. It numbers one
 * whose name is taken, and puts `_` before one that names itself.
 */
export function findRenamedClasses({ files, metafile }: Bundle): Diagnostic[] {
  for (const { text } of files.filter(({ path }) => !path.endsWith(".map"))) {
    let source = "";
    // A name is taken only if the bundle has it. That spares reading the source of every `Base64`.
    const taken = new Map<string, boolean>();
    // Each module's code follows a comment with its path.
    const marks = /^ *(?:\/\/ (.+)$|(?:var )?([\w$]+) = class(?: (_[\w$]+)| extends| \{))/gm;
    for (const [, comment, variable, prefixed] of text.matchAll(marks)) {
      if (comment !== undefined && comment in metafile.inputs) source = comment;
      const name = prefixed ?? variable ?? "";
      const written = name.replace(/^_|\d+$/g, "");
      if (written === name || !source || isInstalled(`/${source}`)) continue;
      if (!prefixed && !memo(taken, written, () => wordOf(written).test(text))) continue;
      const [kept, position] = [name, written].map((one) => findIn(absolutePath(source), wordOf(one, "\\bclass\\s+")));
      if (kept!.length === 0 && position!.length > 0)
        return [createDiagnostic(catalogue.renamedClass, position!, { name })];
    }
  }
  return [];
}

const wordOf = (name: string, before = "[^\\w$]"): RegExp =>
  // With the name first, the search skips ahead to it.
  new RegExp(`${escapeRegExp(name)}(?![\\w$])(?<=${before}${escapeRegExp(name)})`);
