import type ts from "typescript";
import { contains, hasModifier, isIdentifierName, unwrap } from "../../../source/syntax.js";
import type { TypeScript } from "../../../source/typescript.js";
import type { Template } from "../../analyse/templates.js";
import { quote } from "../edits.js";
import type { Output } from "../output.js";
import type { Slots } from "./slots.js";

/** Wraps a template's one body, where it stands, in a factory that takes its slots. */
export function wrapTemplate(output: Output, slots: Slots, template: Template): void {
  const { parameters, selected } = slots.ofTemplate(template);
  const wrapping: Wrapping = {
    output,
    template,
    parameters,
    selected,
    runtime: slots.runtime,
    name: quote(template.name),
  };
  if (template.kind === "function") wrapDeclaration(wrapping);
  else if (template.kind === "class") wrapClass(wrapping);
  else if (template.kind === "method") wrapMethod(wrapping);
  else {
    const { runtime, name } = wrapping;
    output.editor.patch.wrap(
      template.node.getStart(),
      template.node.end,
      `${runtime}.defineFunction(${name}, ${selected}, (${parameters}) => `,
      ")",
    );
  }
}

interface Wrapping {
  readonly output: Output;
  readonly template: Template;
  readonly runtime: string;
  readonly name: string;
  readonly parameters: string;
  readonly selected: string;
}

function exportPrefix({
  output: { context, editor },
  template: { node },
}: Wrapping): "" | "export " | "export default " {
  const { ExportKeyword, DefaultKeyword } = context.ts.SyntaxKind;
  editor.removeModifiers(node, ExportKeyword, DefaultKeyword);
  if (hasModifier(context.ts, node, DefaultKeyword)) return "export default ";
  return hasModifier(context.ts, node, ExportKeyword) ? "export " : "";
}

/** A declaration is hoisted, so it becomes two more: a shell with its name and length, and the factory. */
function wrapDeclaration(wrapping: Wrapping): void {
  const { output, template, runtime, name, parameters, selected } = wrapping;
  const node = template.node as ts.FunctionDeclaration;
  const real = node.parameters.filter((parameter) => parameter.name.getText() !== "this");
  const optional = real.findIndex((parameter) => parameter.initializer ?? parameter.dotDotDotToken);
  const counted = real.slice(0, optional < 0 ? undefined : optional).map((_, index) => `_${index}`);
  const factory = output.freshName(`$${template.name}`);
  const shell =
    `${exportPrefix(wrapping)}function ${node.name?.text ?? ""}(${counted.join(", ")}) ` +
    `{ return ${runtime}.enter("policybind shell", this, ${name}, ${selected}, ${factory}, new.target).apply(this, arguments); }`;
  // Without its name, the body sees the shell like everyone else, and any properties on it.
  if (node.name) output.editor.rename(node, "");
  output.editor.patch.wrap(
    node.getStart(),
    node.end,
    `${shell} ${coverageHints(wrapping)}function ${factory}(${parameters}) { return (`,
    "); }",
  );
}

/** A comment that excuses the next statement from coverage now stands before the shell, and the body needs it too. */
function coverageHints({ output, template: { node } }: Wrapping): string {
  const { text } = node.getSourceFile();
  return (output.context.ts.getLeadingCommentRanges(text, node.pos) ?? [])
    .map(
      ({ pos, end }) => /^\/[/*]!?\s*((?:istanbul|[cv]8|node:coverage) ignore next)\b/.exec(text.slice(pos, end))?.[1],
    )
    .map((hint) => (hint ? `/* ${hint} -- @preserve */ ` : ""))
    .join("");
}

/** The run time can stand in front of a class's methods, but not of its constructor and its fields. */
function sealConstruction({ output, template, runtime, parameters }: Wrapping): void {
  const { ts } = output.context;
  const { patch } = output.editor;
  const { members, heritageClauses } = template.node as ts.ClassLikeDeclaration;
  for (const member of members.filter(ts.isPropertyDeclaration)) {
    const value = member.initializer && unwrap(ts, member.initializer);
    if (!value || ts.isFunctionLike(value) || ts.isClassLike(value)) continue;
    if (![ts.SyntaxKind.CallExpression, ts.SyntaxKind.NewExpression].some((kind) => contains(ts, member, kind)))
      continue;
    patch.wrap(
      member.initializer!.getStart(),
      member.initializer!.end,
      `${runtime}.initialise([${parameters}], () => (`,
      "))",
    );
  }
  const construct = `${runtime}.construct([${parameters}], this`;
  const body = members.filter(ts.isConstructorDeclaration).find((one) => one.body)?.body;
  if (!body) return patch.insert(template.node.end - 1, `; #${output.freshName("$made")} = ${construct}); `);
  const superCall = body.statements.find(
    (statement) =>
      ts.isExpressionStatement(statement) &&
      ts.isCallExpression(statement.expression) &&
      statement.expression.expression.kind === ts.SyntaxKind.SuperKeyword,
  );
  // Where `super()` is nested in another statement, there is no one place from which `this` exists.
  if (!superCall && heritageClauses?.some(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)) return;
  patch.insert(superCall?.end ?? body.statements.pos, `; return ${construct}, () => {`);
  patch.insert(body.end - 1, "}); ");
}

/** The class, in a static initialiser. Under legacy decorators TypeScript may compile `this` there to `undefined`. */
const selfOf = (ts: TypeScript, node: ts.ClassLikeDeclaration): string =>
  (ts.getDecorators(node) && node.name?.text) || "this";

function wrapClass(wrapping: Wrapping): void {
  const { output, template, runtime, parameters, selected } = wrapping;
  const { editor, context } = output;
  const node = template.node as ts.ClassLikeDeclaration;
  const publish = output.freshName("$publish");
  const define = `${runtime}.defineClass(${quote(node.name?.text ?? template.name)}, ${selected}, (${publish}, ${parameters}) => `;
  editor.patch.insert(node.members.pos, ` static { ${publish}(${selfOf(context.ts, node)}); }`);
  if (context.settings.sealed) sealConstruction(wrapping);
  if (context.ts.isClassExpression(node)) return editor.patch.wrap(node.getStart(), node.end, define, ")");

  const prefix = exportPrefix(wrapping);
  const local = node.name?.text ?? output.freshName("_default");
  if (!node.name) editor.rename(node, local);
  const isDefault = prefix === "export default ";
  const exported = isDefault ? ` export { ${local} as default };` : "";
  // It stays a declaration, since legacy decorators work on nothing else.
  editor.patch.wrap(
    node.getStart(),
    node.end,
    `${isDefault ? "" : prefix}const ${local} = ${define}{ `,
    ` return ${local}; });${exported}`,
  );
}

/** The factory is a static method too, so that the body keeps its private names and `super`. */
function wrapMethod({ output, template, runtime, name, parameters, selected }: Wrapping): void {
  const { editor, context } = output;
  const { SyntaxKind } = context.ts;
  const node = template.node as ts.MethodDeclaration;
  const factory = output.freshName(`$${template.name}`);
  const self = selfOf(context.ts, node.parent as ts.ClassLikeDeclaration);
  const isPrivate = context.ts.isPrivateIdentifier(node.name);
  const key = isIdentifierName(template.name) ? template.name : name;
  const base = contains(context.ts, node, SyntaxKind.SuperKeyword) ? "__proto__: Object.getPrototypeOf(this), " : "";

  // It is defined first, as methods are, for the static initialisers that call it.
  editor.patch.insert(
    (node.parent as ts.ClassLikeDeclaration).members.pos,
    isPrivate
      ? ` static ${template.name} = ${runtime}.defineFunction(${name}, ${selected}, ${self}.${factory}.bind(${self}));`
      : ` static { ${runtime}.defineMethod(${self}, ${name}, ${selected}, ${quote(factory)}); }`,
  );
  for (const overload of template.signatures)
    if (overload !== node) editor.patch.replace(overload.getStart(), overload.end, "");
  editor.removeModifiers(
    node,
    SyntaxKind.StaticKeyword,
    SyntaxKind.PublicKeyword,
    SyntaxKind.ProtectedKeyword,
    SyntaxKind.PrivateKeyword,
    SyntaxKind.OverrideKeyword,
  );
  editor.rename(node, key);
  editor.patch.wrap(node.getStart(), node.end, `static ${factory}(${parameters}) { return { ${base}`, ` }[${name}]; }`);
}
