import type ts from "typescript";
import type { TypeScript } from "../../source/typescript.js";

/** What is fixed for the life of a process, and is mostly read to tell one kind of machine from another. */
const fixedFacts = /^(?:process\.(?:platform|arch|versions?|release|pid)|os\.(?:EOL|platform|arch|type|endianness))$/;

function isLogged(ts: TypeScript, node: ts.Node): boolean {
  const isLogCall = (at: ts.Node): boolean =>
    ts.isCallExpression(at) && /^console\.(?:log|debug|info|warn|error)$/.test(at.expression.getText());
  return ts.findAncestor(node, (at) => (ts.isFunctionLike(at) ? "quit" : isLogCall(at))) !== undefined;
}

/** A fact about the machine, or the time on a line of a log. */
export const isTrivial = (ts: TypeScript, node: ts.Node, api: string): boolean =>
  fixedFacts.test(api) || (/^(?:(?:new )?Date\(\)|Date\.now)$/.test(api) && isLogged(ts, node));
