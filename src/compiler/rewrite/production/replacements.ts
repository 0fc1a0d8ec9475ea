// A property or a static method can be replaced while the program runs, and a copy must not then take its place.
import type ts from "typescript";
import { importedBy } from "../../../source/imports.js";
import { accessedName, callOf, isMemberAccess, splitPath, unwrap, type MemberAccess } from "../../../source/syntax.js";
import type { Context } from "../../analyse/context.js";
import type { Instantiation } from "../../analyse/plan.js";
import { templateOf, type Template } from "../../analyse/templates.js";
import { heldBy, initialValueOf, resolveValue } from "../../analyse/values.js";
import { quote, type Editor } from "../edits.js";
import type { Output } from "../output.js";

/** The part of `CopyNames` that is needed here. */
interface CopyNames {
  holdsCopies(access: MemberAccess, target: Template): boolean;
  suffixesOf(target: Template): string[];
  localAt(place: ts.Node, template: Template, suffix: string): string | undefined;
}

/** Where a chain of `const` aliases starts: an expression, or an element of a pattern. */
function startOf(context: Context, node: ts.Expression): ts.Node {
  const { ts, module } = context;
  const value = unwrap(ts, node);
  const [declaration] = ts.isIdentifier(value) ? module.scopes.find(value.text, value, "value") : [];
  if (declaration && ts.isBindingElement(declaration)) return declaration;
  const aliased = declaration && initialValueOf(context, declaration);
  return aliased ? startOf(context, aliased) : value;
}

/** Whether `node` has one of the file's own templates from an object literal. */
export function isFromTable(context: Context, names: CopyNames, node: ts.Expression, target: Template): boolean {
  const { ts, module } = context;
  if (target.module !== module || target.kind === "method") return false;
  const start = startOf(context, node);
  if (ts.isBindingElement(start)) return heldBy(context, module, start.parent.parent)?.kind !== "module";
  return isMemberAccess(ts, start) && !names.holdsCopies(start, target);
}

const inheritedCopy = (name: string): string => `function ${name}(value, copies, copy, object) {
  return copies.includes(value) ? copy : object && typeof value === "function" ? value.bind(object) : value;
}`;

const namedCopy = (name: string): string => `function ${name}(value, copies, copy) {
  if (copies.includes(value)) return copy;
  throw new TypeError("PB2015: Cannot give a binding to " + value?.name + ", which has replaced the template " + copies[0].name + " in a table. Name the template directly.");
}`;

const copiesAt = (names: CopyNames, place: ts.Node, target: Template): string =>
  `[${["", ...names.suffixesOf(target)].map((suffix) => names.localAt(place, target, suffix)).join(", ")}]`;

/** `copy`, provided that the table still holds the template. Otherwise what it holds, which can take no argument. */
export function ifStillHeld(output: Output, names: CopyNames, site: Instantiation, copy: string): string {
  const { ts } = output.context;
  const { node, target, isInherited } = site;
  const given = [node.getText(), copiesAt(names, node, target), copy];
  if (!isInherited) return `${output.helper("named copy", "namedCopy", namedCopy)}(${given.join(", ")})`;
  if (isMemberAccess(ts, node) && callOf(ts, node)) given.push(node.expression.getText());
  return `${output.helper("inherited copy", "inheritedCopy", inheritedCopy)}(${given.join(", ")})`;
}

/** What to export as the copy of an entry that `node` took from a table. Importers cannot be told apart, so it throws for all. */
export function ifTaken(output: Output, names: CopyNames, node: ts.Expression, target: Template, copy: string): string {
  const [value, copies] = [node.getText(), copiesAt(names, node, target)];
  const refusal = `${output.helper("named copy", "namedCopy", namedCopy)}(${value}, ${copies})`;
  return `/* @__PURE__ */ ${copies}.includes(${value}) ? ${copy} : function () { ${refusal}; }`;
}

const copyKey = (name: string): string => `function ${name}(owner, key, copy) {
  while (owner && !Object.getOwnPropertyDescriptor(owner, key)) owner = Object.getPrototypeOf(owner);
  return owner && Object.getOwnPropertyDescriptor(owner, copy) ? copy : key;
}`;

/** Names the copy of a static method on `this`, unless a subclass overrides it with a plain one. False for other objects. */
export function nameOnThis(output: Output, editor: Editor, access: MemberAccess, suffix: string): boolean {
  const { ts } = output.context;
  const name = accessedName(ts, access)!;
  const isOnThis = startOf(output.context, access.expression).kind === ts.SyntaxKind.ThisKeyword;
  if (!isOnThis || name.startsWith("#")) return false;
  const given = [access.expression.getText(), quote(name), quote(name + suffix)].join(", ");
  const key = `${access.questionDotToken ? "?." : ""}[${output.helper("copy key", "copyKey", copyKey)}(${given})]`;
  editor.patch.replace(access.expression.end, access.end, key);
  return true;
}

/** Refuses an assignment to a static method template, which its copies would miss. */
export function refuseReplacedMethods({ context }: Output, names: CopyNames): void {
  const { ts, module } = context;
  for (const { left } of module.assignments) {
    const access = unwrap(ts, left);
    const { root } = splitPath(ts, access);
    const [declaration] = ts.isIdentifier(root) ? module.scopes.find(root.text, root, "value") : [];
    const imported = declaration && importedBy(ts, declaration);
    if (!isMemberAccess(ts, access)) continue;
    if (imported && !context.mayHaveTemplates(context.resolve(imported.specifier, module))) continue;
    const target = templateOf(context, resolveValue(context, module, access));
    if (target?.kind !== "method" || !names.holdsCopies(access, target) || names.suffixesOf(target).length === 0)
      continue;
    const what = "be replaced while several bindings are linked, since each has a copy of it";
    context.report("unsupportedTemplate", access, { name: target.name, what, advice: "Override it in a subclass." });
  }
}
