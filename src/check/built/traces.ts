// What policybind leaves in a file that was built without it, or for tests.
import { existsSync, readFileSync } from "node:fs";
import type ts from "typescript";
import { createDiagnostic, positionIn, type Diagnostic } from "../../source/diagnostic.js";
import { folderOf, isDeclarationFile } from "../../source/paths.js";
import { walk } from "../../source/syntax.js";
import { loadTypeScript } from "../../source/typescript.js";
import { catalogue } from "../catalogue.js";

/** What a configuration file imports. */
const toolEntry = /^policybind\/(?:vite|rollup|rolldown|esbuild|webpack|jest|next|bun|eslint|transform|package\.json)$/;

const isBesidePolicy = (path: string): boolean =>
  ["policy", "normal"].some((name) =>
    ["ts", "mts", "cts", "d.ts", "js", "mjs", "cjs"].some((end) => existsSync(`${folderOf(path)}/${name}.${end}`)),
  );

export const isMock = (path: string): boolean => /\/mock\.[cm]?[jt]sx?$/.test(path) && isBesidePolicy(path);

function importsOfPolicybind(path: string, text: string): ts.StringLiteralLike[] {
  if (!/["'`]policybind["'`/]/.test(text)) return [];
  const ts = loadTypeScript();
  const found: ts.StringLiteralLike[] = [];
  const isSource = /tsx?$/.test(path) && !isDeclarationFile(path);
  walk(ts, ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true), (node) => {
    if (isSource && ts.isImportDeclaration(node) && node.importClause?.isTypeOnly) return false;
    if (!ts.isStringLiteralLike(node) || !/^policybind(?:$|\/)/.test(node.text) || toolEntry.test(node.text)) return;
    const { parent } = node;
    // A minifier gives `require` any name.
    const isLoaded = ts.isCallExpression(parent)
      ? parent.arguments.length === 1 && !ts.isPropertyAccessExpression(parent.expression)
      : ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent) || ts.isExternalModuleReference(parent);
    if (isLoaded || ts.isImportTypeNode(parent.parent)) found.push(node);
  });
  return found;
}

/** The mock that a bundle holds, by the comment that esbuild or Rolldown put before it, or by the source map. */
function bundledMock(path: string, text: string, home: string): { file: string; at: number } | undefined {
  for (const match of text.matchAll(/^\s*\/\/(?:#region)? (\S+\/mock\.[cm]?[jt]sx?)$/gm)) {
    if (isMock(`${home}/${match[1]}`)) return { file: match[1]!, at: match.index };
  }
  const map = existsSync(`${path}.map`) ? readFileSync(`${path}.map`, "utf8") : "";
  const sources = /"sources":\s*\[([^\]]*)\]/.exec(map)?.[1] ?? "";
  const mocks = [...sources.matchAll(/"([^"]+)"/g)].map((match) => match[1]!);
  const file = mocks.find((source) => isMock(`${folderOf(path)}/${source}`));
  return file === undefined ? undefined : { file, at: 0 };
}

/** `isDependency` says that the package's users get policybind with it, so that its types and real bindings may be named. */
export function tracesIn(path: string, home: string, isDependency: boolean): Diagnostic[] {
  const text = readFileSync(path, "utf8");
  const at = (start: number, length = 0) => positionIn(path, text, start, start + length);
  const imports = importsOfPolicybind(path, text).flatMap((node) => {
    const [position, module] = [at(node.getStart(), node.getWidth()), node.text];
    if (isDeclarationFile(path)) {
      return isDependency ? [] : createDiagnostic(catalogue.typesNeedPolicybind, position, { module });
    }
    if (module === "policybind") return createDiagnostic(catalogue.unboundOutput, position, {});
    if (module.endsWith("/mock")) return createDiagnostic(catalogue.builtMock, position, { file: module });
    return isDependency && module.endsWith("/normal")
      ? []
      : createDiagnostic(catalogue.builtImport, position, { module });
  });
  if (imports.length > 0 || isDeclarationFile(path)) return imports;

  // Strings, since they outlast a minifier.
  const stub = text.indexOf("ran without the policybind transform");
  if (stub >= 0) return [createDiagnostic(catalogue.unboundOutput, at(stub), {})];
  const kit = text.search(/["'`]policybind\.[\w.]+["'`]\)|was used in a test that has no binding/);
  if (kit >= 0) return [createDiagnostic(catalogue.builtForTests, at(kit), {})];
  const mock = isMock(path) ? { file: path.slice(home.length + 1), at: 0 } : bundledMock(path, text, home);
  return mock ? [createDiagnostic(catalogue.builtMock, at(mock.at), { file: mock.file })] : [];
}
