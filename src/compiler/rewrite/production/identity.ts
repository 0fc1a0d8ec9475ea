// What makes a linked copy pass for its template: its name, its properties, and `instanceof`.
import type ts from "typescript";
import {
  hasModifier,
  isAssignment,
  isMemberAccess,
  propertyName,
  splitPath,
  unwrap,
  walk,
} from "../../../source/syntax.js";
import { importedBy } from "../../../source/imports.js";
import { templateOf, type Template } from "../../analyse/templates.js";
import { resolveValue } from "../../analyse/values.js";
import { quote, type Editor } from "../edits.js";
import type { Output } from "../output.js";
import type { CopyNames } from "./copy-names.js";

/** Gives a copy a view of each property and prototype member that it lacks. */
export const shareProperties = (output: Output): string =>
  output.helper(
    "properties",
    "shareProperties",
    (name) => `function ${name}(copy, original) {
  const prototype = Object.getOwnPropertyDescriptor(original, "prototype");
  if (prototype?.writable) copy.prototype = original.prototype;
  if (prototype?.writable !== false && copy.name !== original.name) Object.defineProperty(copy, "name", { value: original.name });
  for (const [to, from] of [[copy, original], [copy.prototype, original.prototype]])
    for (const key of to === from ? [] : Reflect.ownKeys(from))
      if (!Object.getOwnPropertyDescriptor(to, key)) Object.defineProperty(to, key, {
        configurable: true,
        enumerable: Object.getOwnPropertyDescriptor(from, key).enumerable,
        get() { return Reflect.get(from, key, this); },
        set(value) { Reflect.set(from, key, value, this === to ? from : this); },
      });
  return copy;
}`,
  );

/** A subclass inherits the method, and must get the ordinary answer. */
export const shareInstances = (output: Output): string =>
  output.helper(
    "instances",
    "shareInstances",
    (name) => `function ${name}(classes) {
  function value(object) {
    return (classes.includes(this) ? classes : [this]).some((one) => one.prototype.isPrototypeOf(object));
  }
  for (const one of classes) Object.defineProperty(one, Symbol.hasInstance, { value, configurable: true });
}`,
  );

const showName = (name: string): string => `function ${name}(name, decorator) {
  return (value, ...rest) => {
    if (value.name?.startsWith?.(name + "$")) Object.defineProperty(value, "name", { value: name });
    return decorator(value, ...rest.map((context) => ({ ...context, name })));
  };
}`;

export function hasStatic({ ts }: Editor, node: ts.Node, isWanted: (name: ts.PropertyName) => boolean): boolean {
  return (node as ts.ClassLikeDeclaration).members.some(
    (member) => member.name && isWanted(member.name) && hasModifier(ts, member, ts.SyntaxKind.StaticKeyword),
  );
}

/** Gives a class that has been renamed its old name, also in the eyes of its decorators. */
export function keepClassName(output: Output, editor: Editor, { node, name }: Template): void {
  const { ts, patch } = editor;
  if (!hasStatic(editor, node, (member) => propertyName(ts, member) === "name"))
    patch.insert((node as ts.ClassLikeDeclaration).members.pos, ` static get name() { return ${quote(name)}; }`);
  for (const { expression } of ts.getDecorators(node as ts.ClassLikeDeclaration) ?? []) {
    // `@registry.add` is called on its object.
    const [open, close] = isMemberAccess(ts, expression) ? ["(...$all) => ", "(...$all)"] : ["", ""];
    const shown = output.helper("name", "showName", showName);
    patch.wrap(expression.getStart(), expression.end, `${shown}(${quote(name)}, ${open}`, `${close})`);
  }
}

/** After a statement that may add to a template, as `Job.prototype.x = 1` or `mixIn(Job)` do, brings its copies up to date. */
export function shareAdditions(output: Output, names: CopyNames): void {
  const { context, editor, plan } = output;
  const { ts, module } = context;
  const templates = new Set<ts.Node>(plan.templates.map(({ node }) => node));
  function updatesFor(operand: ts.Expression, isAssigned: boolean): string[] {
    const { root, path } = splitPath(ts, operand);
    const [declaration] = ts.isIdentifier(root) ? module.scopes.find(root.text, root, "value") : [];
    const imported = declaration && importedBy(ts, declaration);
    if (!declaration || (isAssigned ? path.length === 0 : path.some((step) => step !== "prototype"))) return [];
    if (imported && !context.mayHaveTemplates(context.resolve(imported.specifier, module))) return [];
    const target = templateOf(context, resolveValue(context, module, root));
    if (!target || !(imported || target.module === module) || !(isAssigned || target.kind === "class")) return [];
    const suffixes = names.suffixesOf(target);
    const isReplaced = (member: ts.ClassElement): boolean =>
      ts.isMethodDeclaration(member) &&
      path.join() ===
        `${hasModifier(ts, member, ts.SyntaxKind.StaticKeyword) ? "" : "prototype,"}${propertyName(ts, member.name)}`;
    if (suffixes.length > 0 && ts.isClassLike(target.node) && target.node.members.some(isReplaced)) {
      const what = "have a method replaced while several bindings are linked, since each copy has its own";
      context.report("unsupportedTemplate", operand, {
        name: target.name,
        what,
        advice: "Override it in a subclass, or decorate it.",
      });
    }
    return suffixes.map(
      (suffix) => ` ${shareProperties(output)}(${names.of(root, target, suffix)}, ${root.getText()});`,
    );
  }
  walk(ts, module.source, (node) => {
    if (!ts.isExpressionStatement(node)) return !templates.has(node);
    const value = unwrap(ts, node.expression);
    // `super(…)` must stay a statement of its constructor.
    const updates =
      ts.isCallExpression(value) && value.expression.kind !== ts.SyntaxKind.SuperKeyword
        ? value.arguments.flatMap((argument) => updatesFor(argument, false))
        : ts.isBinaryExpression(value) && isAssignment(ts, value.operatorToken.kind)
          ? updatesFor(value.left, true)
          : [];
    if (updates.length > 0) editor.patch.wrap(node.getStart(), node.end, "{ ", `;${updates.join("")} }`);
  });
}
