import { isBuiltin } from "node:module";
import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { importedBy } from "../../source/imports.js";
import { isInstalled, nameOf, withoutExtension } from "../../source/paths.js";
import { isIdentifierName, isInside, walk } from "../../source/syntax.js";
import { Edits } from "../edit/edits.js";
import { isPath, quoted } from "../edit/style.js";
import { apiOf, isWholeModule } from "../find/model.js";
import { isExported } from "../find/origins.js";
import { walkValues } from "../find/positions.js";
import { camelCase, capitalise, identifiersIn } from "../names.js";
import type { Spelling } from "../plan/spellings.js";
import type { ModuleText } from "./module-text.js";

const moduleWord = (module: string): string =>
  camelCase(isPath(module) ? nameOf(withoutExtension(module)) : module.replace(/^node:/, ""));

const properties = ({ style }: ModuleText, path: readonly string[]): string =>
  path.map((name) => (isIdentifierName(name) ? `.${name}` : `[${quoted(style, name)}]`)).join("");

export const namespaceOf = ({ imports }: ModuleText, module: string): string =>
  imports.name(module, "*", [moduleWord(module), `${moduleWord(module)}Module`], true);

/** The user's own code in the file may hide a global. */
function globalIn({ file }: ModuleText, name: string): string {
  return file?.module.scopes.find(name, file.module.source, "value").length ? `globalThis.${name}` : name;
}

/** An expression that reaches an API as `spelling` does. */
export function valueAt(text: ModuleText, { root, path }: Spelling, isCommonJs: boolean): string {
  if (root.module === undefined) return globalIn(text, root.name) + properties(text, path);
  // In an ES module, the default export is what `require` gives.
  const name = root.name === "=" && !isCommonJs ? "default" : root.name;
  const wanted = isWholeModule(root.name) || root.name === "default" ? moduleWord(root.module) : root.name;
  return text.imports.name(root.module, name, [wanted, `real${capitalise(wanted)}`], false) + properties(text, path);
}

/** The type of an API, derived from its declaration. */
export function typeAt(text: ModuleText, source: Spelling): string {
  const { root, path } = source;
  if (root.module === undefined) return `typeof ${globalIn(text, root.name)}${properties(text, path)}`;
  const names = isBuiltin(root.module) && root.name === "default" ? path : apiOf(source).path;
  if (/^(?:node:)?process$/.test(root.module)) return `typeof process${properties(text, names)}`;
  if (root.name !== "default" || isBuiltin(root.module))
    return `typeof ${namespaceOf(text, root.module)}${properties(text, names)}`;
  const word = moduleWord(root.module);
  return `typeof ${text.imports.name(root.module, "default", [word, `${word}Default`], true)}${properties(text, path)}`;
}

export interface Transplant {
  /** The file that the code comes from, and the place whose scope its names belong to. */
  readonly file: Analysis;
  readonly place: ts.Node;
  /** Collects the file's own types that must be exported for this. */
  readonly typesToExport: Set<ts.Node>;
  /** A text that stands in for a type reference. */
  substitute?(node: ts.TypeReferenceNode): string | undefined;
}

/** A type or a start value as it must be written in `text`, which gains the imports that it needs. */
export function transplant(text: ModuleText, root: ts.Node, from: Transplant): string {
  const { file, place } = from;
  const { ts, module, workspace, trail } = file;
  const edits = new Edits(root.getSourceFile().text.slice(0, root.end));
  const substituted: ts.Node[] = [];
  walk(ts, root, (node) => {
    const substitute = ts.isTypeReferenceNode(node) ? from.substitute?.(node) : undefined;
    if (substitute === undefined) return true;
    edits.replaceNode(node, substitute);
    substituted.push(node);
    return false;
  });
  const values = new Set<ts.Node>();
  walkValues(ts, root, (node) => void values.add(node));

  for (const node of identifiersIn(ts, root).filter((one) => !substituted.some((outer) => isInside(one, outer)))) {
    const isValue = values.has(node);
    const [declaration] = module.scopes.find(
      node.text,
      isInside(node, place) ? node : place,
      isValue ? "value" : "type",
    );
    if (!declaration || isInside(declaration, place) || ts.isParameter(node.parent)) continue;
    const imported = importedBy(ts, declaration);
    if (!imported && !isExported(file, declaration)) from.typesToExport.add(declaration);
    const resolved = imported && workspace.resolve(imported.specifier, module.path, trail);
    const source = !imported ? module.path : resolved && !isInstalled(resolved) ? resolved : imported.specifier;
    const local = text.imports.name(source, imported?.name ?? node.text, [node.text, `Real${node.text}`], !isValue);
    if (local !== node.text)
      edits.replaceNode(node, ts.isShorthandPropertyAssignment(node.parent) ? `${node.text}: ${local}` : local);
  }
  return edits.apply().slice(root.getStart());
}
