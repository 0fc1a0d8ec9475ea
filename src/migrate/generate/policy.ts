import type ts from "typescript";
import { propertyName } from "../../source/syntax.js";
import { commentsOn } from "../edit/comments.js";
import { quoted } from "../edit/style.js";
import type { Member } from "../plan/members.js";
import { stateText, type Job } from "./job.js";
import { ModuleText } from "./module-text.js";
import { typeAt } from "./references.js";
import { handleText, signatureWithHandles } from "./signatures.js";

export function generatePolicy(job: Job): string {
  const { plan, folder, style, members } = job;
  const text = new ModuleText(plan.codebase, folder.pathOf("policy"), style, [folder.typeName]);
  text.exemptFromCoverage();
  const lines = members.flatMap((member) => [
    ...commentsFor(member),
    declare(job, text, member) + text.style.semicolon,
  ]);
  const { ts } = plan.codebase;
  const declaration = folder.existing?.policy.node;
  const type = declaration && ts.isTypeAliasDeclaration(declaration) ? declaration.type : undefined;
  const node = type ? (type as ts.IntersectionTypeNode).types?.findLast(ts.isTypeLiteralNode) : declaration;
  if (type && !node) text.insert(type.end, ` & { ${members.map((one) => declare(job, text, one)).join("; ")} }`);
  else if (node && "members" in node) {
    text.extend(node, node.members, lines, ";");
    for (const member of plan.members) if (member.folder === folder && !member.isNew) widen(job, text, node, member);
  } else {
    const base = text.imports.name("policybind", "Policy", ["Policy", "BasePolicy"], true);
    // Another project that refers to this one may need the policy's declarations.
    const isPrivate = plan.found.keepsSignatures && !plan.codebase.manifest.hasProjectReferences;
    const tag = isPrivate ? ["/** @private */"] : [];
    text.append([
      ...tag,
      `export interface ${folder.typeName} extends ${base} {`,
      ...lines.map((line) => `\t${line}`),
      "}",
    ]);
  }
  return text.toString();
}

const commentsFor = ({ definition }: Member): string[] =>
  definition.kind === "state" ? commentsOn(definition.file, definition.declaration).lines : [];

function declare(job: Job, text: ModuleText, member: Member): string {
  const { name, definition, uses } = member;
  if (definition.kind === "handle") return `readonly ${name}: unknown`;
  if (definition.kind === "state") {
    const type = stateText(job, text, definition, definition.type, (node) => handleText(job, text, node));
    return `${definition.isConstant ? "readonly " : ""}${name}: ${type}`;
  }
  let type = signatureWithHandles(job, text, member, definition) ?? typeAt(text, definition.source);
  const { properties } = definition;
  if (properties) type = `Pick<${type}, ${properties.map((one) => quoted(text.style, one)).join(" | ")}>`;
  const { node, key } = uses[0]!;
  const isFunction = key !== undefined || job.plan.codebase.programs.typeOf(node).getCallSignatures().length > 0;
  return `${isFunction || definition.isWritable ? "" : "readonly "}${name}: ${type}`;
}

/** Adds to the `Pick` of a member that an earlier run wrote. */
function widen(
  { plan }: Job,
  text: ModuleText,
  policy: ts.InterfaceDeclaration | ts.TypeLiteralNode,
  { name, definition }: Member,
): void {
  const { ts } = plan.codebase;
  const type = policy.members.filter(ts.isPropertySignature).find((one) => propertyName(ts, one.name) === name)?.type;
  const keys = type && ts.isTypeReferenceNode(type) && type.typeName.getText() === "Pick" && type.typeArguments?.[1];
  if (!keys || definition.kind !== "api") return;
  const picked = (ts.isUnionTypeNode(keys) ? keys.types : [keys]).map((one) => one.getText().slice(1, -1));
  for (const property of definition.properties ?? []) {
    if (!picked.includes(property)) text.insert(keys.end, ` | ${quoted(text.style, property)}`);
  }
}
