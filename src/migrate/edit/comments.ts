import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";

/** Comments that are about the file, wherever they stand. */
const headsFile =
  /^\/\/\/|^\/\*!|@(?:ts-(?:no)?check|jsx|license|preserve|file|module|packageDocumentation)|licen[cs]e|copyright|eslint-disable(?!-)|ignore[ -](?:file|all)/i;

/** Where a statement starts, counting the comments directly above it that are about it. */
export function startWithComments({ ts, module }: Analysis, statement: ts.Node): number {
  let start = statement.getStart();
  for (const { pos, end } of (ts.getLeadingCommentRanges(module.text, statement.pos) ?? []).toReversed()) {
    if (/\n\s*\n/.test(module.text.slice(end, start)) || headsFile.test(module.text.slice(pos, end))) break;
    start = pos;
  }
  return start;
}

/** The comments that describe a variable and go with it, if it has a statement to itself, and all that they span. */
export function commentsOn(
  file: Analysis,
  variable: ts.VariableDeclaration,
): { lines: string[]; start: number; end: number } {
  const { ts, module } = file;
  const statement = variable.parent.parent;
  const isAlone = (variable.parent as ts.VariableDeclarationList).declarations.length === 1;
  const start = isAlone ? startWithComments(file, statement) : statement.getStart();
  const end =
    (isAlone ? ts.getTrailingCommentRanges(module.text, statement.end)?.at(-1)?.end : undefined) ?? statement.end;
  const texts = [module.text.slice(start, statement.getStart()), module.text.slice(statement.end, end)];
  return { lines: texts.flatMap((text) => (text.trim() ? text.trim().split(/\r?\n/) : [])), start, end };
}
