import type ts from "typescript";
import { walk } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";

/** Visits what runs in `root`, and not its types. */
export function walkCode(ts: TypeScript, root: ts.Node, visit: (node: ts.Node) => void): void {
  walk(ts, root, (node) => {
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return false;
    if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ExtendsKeyword;
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return false;
    visit(node);
    return true;
  });
}

/** Whether `// policybind-allow-leak` ends the line that `node` starts on, or stands alone on the line above. */
export function isAllowed(node: ts.Node): boolean {
  const source = node.getSourceFile();
  const starts = source.getLineStarts();
  const { line } = source.getLineAndCharacterOfPosition(node.getStart());
  const textOf = (at: number): string => (at < 0 ? "" : source.text.slice(starts[at], starts[at + 1]));
  return (
    /\/[/*]\s*policybind-allow-leak\b/.test(textOf(line)) ||
    /^\s*\/[/*]\s*policybind-allow-leak\b/.test(textOf(line - 1))
  );
}
