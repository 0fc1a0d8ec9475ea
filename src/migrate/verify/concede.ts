import type ts from "typescript";
import type { Context } from "../../compiler/analyse/context.js";
import type { Generic } from "../../compiler/analyse/templates.js";
import { outermost } from "../../compiler/modules/syntax.js";
import type { Use } from "../find/model.js";
import { isInside } from "../find/state.js";
import type { Plan } from "../plan/index.js";
import type { Member } from "../plan/members.js";
import { addedPolicies } from "../plan/templates.js";
import type { Draft, NewError } from "./errors.js";

/** Gives up the least that may be to blame for each error, so that one odd line does not hold up a whole project. */
export function concede(plan: Plan, draft: Draft, errors: readonly NewError[]): void {
  const forms = new Map(plan.concessions.fakes);
  for (const error of errors) {
    const reason = `${error.code}: ${error.message}`;
    const text = draft.bindings.get(error.path);
    const file = plan.codebase.file(error.path);
    if (text !== undefined) concedeMembers(plan, error, text, reason, forms);
    else if (file) concedeCode(plan, file, error, reason);
  }
}

function leave({ concessions }: Plan, uses: readonly Use[], reason: string): boolean {
  // State moves with all its uses or not at all, and was asked for by name.
  const movable = uses.filter(({ target }) => target.kind === "api");
  for (const use of movable) if (!concessions.uses.has(use)) concessions.uses.set(use, reason);
  return movable.length > 0;
}

function concedeMembers(
  plan: Plan,
  error: NewError,
  text: string,
  reason: string,
  forms: ReadonlyMap<string, string>,
): void {
  const { path, position, code } = error;
  const modules = ["policy", "normal", "mock"] as const;
  const own = plan.members.filter(({ folder, isNew }) => isNew && modules.some((one) => folder.pathOf(one) === path));
  const line = text.slice(text.lastIndexOf("\n", position) + 1).split("\n", 1)[0]!;
  const words = line.split(/[^\p{ID_Continue}$]+/u);
  const named = words.flatMap((word): Member[] => own.filter(({ name }) => name === word));
  const [first] = named;
  if (first?.folder.pathOf("mock") === path && forms.get(first.name) !== "absent") {
    const isMissing = code === "TS2339" || code === "TS2551" || forms.has(first.name);
    if (plan.concessions.fakes.get(first.name) !== "absent")
      plan.concessions.fakes.set(first.name, isMissing ? "absent" : "cast");
  } else
    leave(
      plan,
      (first ? [first] : own).flatMap(({ uses }) => uses),
      reason,
    );
}

function nodeAt({ module }: Context, position: number): ts.Node {
  let node: ts.Node = module.source;
  for (
    let child;
    (child = node.forEachChild((one): ts.Node | undefined =>
      one.pos <= position && position < one.end ? one : undefined,
    ));
  ) {
    node = child;
  }
  return node;
}

function concedeCode(plan: Plan, file: Context, { position, code }: NewError, reason: string): void {
  const { ts } = file;
  const { concessions, templates, found } = plan;
  const isChanged = (owner: Generic | undefined): owner is Generic => {
    const template = templates.of(owner);
    return template !== undefined && addedPolicies(template).length > 0;
  };
  const keepPlain = (owners: readonly (Generic | undefined)[]): boolean => {
    const changed = owners.filter(isChanged);
    for (const owner of changed) concessions.owners.set(owner, reason);
    return changed.length > 0;
  };
  const isHere = ({ node }: { node: ts.Node }): boolean => node.getSourceFile() === file.module.source;
  const uses = plan.members.flatMap((member) => member.uses).filter(isHere);
  const references = found.references.filter((one) => isHere(one) && isChanged(one.target));
  const start = nodeAt(file, position);
  if (pinCall(plan, start)) return;
  // A type that was asked for by name is not given up quietly.
  if (
    found.handles.some(({ policy }) =>
      [...(templates.around(file, start)?.policies ?? [])].some(({ name }) => name === policy),
    )
  )
    return;

  for (let at = start; !ts.isSourceFile(at); at = at.parent) {
    if (!ts.isStatement(at) && !ts.isClassElement(at) && !(code.startsWith("PB") && ts.isExpression(at))) continue;
    const inside = ({ node }: { node: ts.Node }): boolean => isInside(node, at);
    if (leave(plan, uses.filter(inside), reason)) return;
    if (keepPlain(references.filter(inside).map(({ target }) => target))) return;
  }
  if (keepPlain([templates.ownership(file, start).owner])) return;

  // What is left is a class that merges with a namespace, or a file that is not being migrated.
  const statement = ts.findAncestor(start, (at) => ts.isSourceFile(at.parent ?? at));
  const name = (statement as ts.DeclarationStatement | undefined)?.name?.getText();
  if (name !== undefined) keepPlain(file.module.scopes.find(name, file.module.source, "value") as Generic[]);
}

/** A caller that holds concrete handles must say which binding they belong to. */
function pinCall({ found, templates, concessions, codebase: { ts } }: Plan, start: ts.Node): boolean {
  const reference = found.references.findLast(({ node, target }) => {
    const policies = [...(templates.of(target)?.policies ?? [])];
    if (target.typeParameters || !found.handles.some(({ policy }) => policies.some(({ name }) => name === policy)))
      return false;
    const call = outermost(ts, node).parent;
    return (ts.isCallExpression(call) || ts.isNewExpression(call)) && isInside(start, call);
  });
  if (reference) concessions.pinned.add(reference.node);
  return reference !== undefined;
}
