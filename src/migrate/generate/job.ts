import type ts from "typescript";
import type { Style } from "../edit/style.js";
import type { HandleType, StateVariable } from "../find/model.js";
import type { Folder } from "../plan/folders.js";
import type { Plan } from "../plan/index.js";
import type { Member } from "../plan/members.js";
import type { ModuleText } from "./module-text.js";
import { transplant } from "./references.js";

/** The work on one policy's three files. */
export interface Job {
  readonly plan: Plan;
  readonly folder: Folder;
  readonly style: Style;
  /** The members to add. */
  readonly members: readonly Member[];
  readonly handles: readonly { readonly member: string; readonly type: HandleType }[];
  readonly typesToExport: Set<ts.Node>;
}

/** The member for the associated type that a reference names, if it does. */
export function handleNamedBy(
  { plan, handles }: Job,
  { typeName, typeArguments }: ts.TypeReferenceNode,
): string | undefined {
  const name = plan.codebase.ts.isIdentifier(typeName) ? typeName.text : typeName.right.text;
  return typeArguments ? undefined : handles.find(({ type }) => type.name === name)?.member;
}

/** A state variable's type or start value, as it must be written in `text`. */
export function stateText(
  { typesToExport }: Job,
  text: ModuleText,
  { file, declaration }: StateVariable,
  node: ts.Node,
  substitute?: (node: ts.TypeReferenceNode) => string | undefined,
): string {
  return transplant(text, node, { file, place: declaration, typesToExport, substitute });
}
