import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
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
    // Each module's code follows a comment with its path.
    for (const [, comment, numbered, prefixed] of text.matchAll(
      /^ *\/\/ (.+)$|\b([\w$]+\d) = class(?= extends | \{)|= class (_[\w$]+)/gm,
    )) {
      if (comment !== undefined && comment in metafile.inputs) source = absolutePath(comment);
      const name = numbered ?? prefixed;
      if (!name || !source || isInstalled(source) || findIn(source, declarationOf(name)).length > 0) continue;
      const position = findIn(source, declarationOf(name.replace(/^_|\d+$/g, "")));
      if (position.length > 0) return [createDiagnostic(catalogue.renamedClass, position, { name })];
    }
  }
  return [];
}

const declarationOf = (name: string): RegExp => new RegExp(`(?<=\\bclass\\s+)${escapeRegExp(name)}(?![\\w$])`);
