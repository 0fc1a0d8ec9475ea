import { readFileSync } from "node:fs";
import type ts from "typescript";
import { createDiagnostic, positionIn, type Diagnostic } from "../source/diagnostic.js";
import { decodeSource } from "../source/files.js";
import { walk } from "../source/syntax.js";
import type { TypeScript } from "../source/typescript.js";
import type { Complaint } from "../tidy/index.js";
import type { Change as Rewrite } from "../write/index.js";
import { catalogue } from "./catalogue.js";
import { Edits } from "./edit/edits.js";
import { encodeLike } from "./encoding.js";
import { problem } from "./problems.js";

const commentsFor = (complaints: readonly Complaint[], scope: "file" | "next-line"): string[] =>
  [...new Set(complaints.map(({ tool }) => tool))].flatMap((tool) => {
    const rules = complaints.filter((one) => one.tool === tool).map(({ rule }) => rule!);
    return tool.disable?.([...new Set(rules)].sort(), scope) ?? [];
  });

/** Whether a comment can go above the line that starts at `start`: not in text, nor under a comment about that line. */
function hasRoomAbove(ts: TypeScript, source: ts.SourceFile, start: number): boolean {
  let isText = false;
  walk(ts, source, (node) => {
    const holdsText = ts.isTemplateLiteralToken(node) || ts.isStringLiteral(node) || ts.isJsxText(node);
    isText ||= holdsText && node.end >= start && (ts.isJsxText(node) ? node.pos : node.getStart(source)) < start;
  });
  const above = source.text.slice(source.text.lastIndexOf("\n", start - 2) + 1, start);
  return !isText && !/@ts-|-next-line|\bignore\b/.test(above);
}

/**
 * What a linter still objects to has the shape that the compiler needs. So the rule is switched off: for the whole of
 * a file that is `generated`, and for just that line of the user's, who is told.
 */
export function answerComplaints(
  ts: TypeScript,
  complaints: readonly Complaint[],
  generated: ReadonlySet<string>,
): { rewrites: Rewrite[]; notes: Diagnostic[] } {
  const rewrites: Rewrite[] = [];
  const notes: Diagnostic[] = [];
  for (const path of new Set(complaints.map(({ file }) => file))) {
    const own = complaints.filter(({ file }) => file === path);
    const before = readFileSync(path);
    const text = decodeSource(before);
    const edits = new Edits(text);
    const insert = (at: number, comments: readonly string[], indent = ""): void =>
      edits.insert(at, comments.map((comment) => indent + comment + (text.includes("\r\n") ? "\r\n" : "\n")).join(""));
    const unread = own.find(({ rule }) => rule === undefined);
    if (generated.has(path) && unread && /\/mock\.[cm]?ts$/.test(path)) {
      // A linter that needs types reads only what the production tsconfig has, and no comment can excuse a file.
      rewrites.push({ path, before, after: undefined });
      notes.push(problem("mockLeftOut", path, { tool: unread.tool.name }));
      continue;
    }
    if (generated.has(path) && !unread) insert(0, commentsFor(own, "file"));
    else {
      const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
      for (const line of new Set(own.map((one) => one.line))) {
        const here = own.filter((one) => one.line === line);
        const start = source.getLineStarts()[line - 1] ?? 0;
        const excusable = here.filter(({ rule, isFirst }) => rule !== undefined && isFirst);
        const comments = hasRoomAbove(ts, source, start) ? commentsFor(excusable, "next-line") : [];
        insert(start, comments, /^[ \t]*/.exec(text.slice(start))![0]);
        for (const { tool, rule = "it cannot be read", message } of here) {
          const isExcused = comments.some((comment) => comment.includes(rule));
          const advice = isExcused
            ? "Nothing: a comment switches the rule off for this line."
            : "Change the line, or switch the rule off for it.";
          const details = { tool: tool.name, rule, message: message.split("\n")[0]!, advice };
          notes.push(createDiagnostic(catalogue.complaint, positionIn(path, text, start), details));
        }
      }
    }
    if (edits.apply() !== text) rewrites.push({ path, before, after: encodeLike(before, edits.apply()) });
  }
  return { rewrites, notes };
}
