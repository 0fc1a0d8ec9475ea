import { readFileSync } from "node:fs";
import { createDiagnostic, positionIn, type Diagnostic } from "../source/diagnostic.js";
import { decodeSource } from "../source/files.js";
import type { Complaint } from "../tidy/index.js";
import type { Change as Rewrite } from "../write/index.js";
import { catalogue } from "./catalogue.js";
import { problem } from "./problems.js";

/**
 * A binding has the shape that the compiler needs, so the rules that one of the `generated` files breaks are switched
 * off in it. What a linter says of the user's own files is theirs to judge.
 */
export function answerComplaints(
  complaints: readonly Complaint[],
  generated: ReadonlySet<string>,
): { rewrites: Rewrite[]; notes: Diagnostic[] } {
  const rewrites: Rewrite[] = [];
  const notes: Diagnostic[] = [];
  for (const path of new Set(complaints.map(({ file }) => file))) {
    const own = complaints.filter(({ file }) => file === path);
    const before = readFileSync(path);
    const text = decodeSource(before);
    const unread = own.find(({ rule }) => rule === undefined);
    if (generated.has(path) && !unread) {
      const lines = [...new Set(own.map(({ tool }) => tool))].flatMap((tool) => {
        const rules = own.filter((one) => one.tool === tool).map(({ rule }) => rule!);
        return tool.disable?.([...new Set(rules)].sort()) ?? [];
      });
      rewrites.push({ path, before, after: Buffer.from([...lines, text].join(text.includes("\r\n") ? "\r\n" : "\n")) });
    } else if (generated.has(path) && /\/mock\.[cm]?ts$/.test(path)) {
      // A linter that needs types reads only what the production tsconfig has, and no comment can excuse a file.
      rewrites.push({ path, before, after: undefined });
      notes.push(problem("mockLeftOut", path, { tool: unread!.tool.name }));
    } else {
      for (const { tool, rule = "it cannot be read", message, line } of own) {
        const start = text.split(/(?<=\n)/, line - 1).join("").length;
        const details = { tool: tool.name, rule, message: message.split("\n")[0]! };
        notes.push(createDiagnostic(catalogue.complaint, positionIn(path, text, start), details));
      }
    }
  }
  return { rewrites, notes };
}
