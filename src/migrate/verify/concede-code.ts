import type ts from "typescript";
import type { Analysis, Generic } from "../../compiler/inspect.js";
import { callOf, isInside, outermost } from "../../source/syntax.js";
import type { Use } from "../find/model.js";
import type { Concessions } from "../plan/concessions.js";
import type { Plan } from "../plan/index.js";
import { addedPolicies, type Template } from "../plan/templates.js";
import type { NewError } from "./errors.js";

function nodeAt(node: ts.Node, position: number): ts.Node {
  const child = node.forEachChild((one) => (one.pos <= position && position < one.end ? one : undefined));
  return child ? nodeAt(child, position) : node;
}

const hasHandles = ({ found }: Plan, template: Template | undefined): boolean =>
  [...(template?.policies ?? [])].some(({ name }) => found.handles.some(({ policy }) => policy === name));

/** Looks outwards from an error for a use to leave or a function to keep plain. */
export function concedeInCode(plan: Plan, file: Analysis, error: NewError, earlier: Concessions): void {
  const { ts, module } = file;
  const { concessions, templates, found } = plan;
  const reason = `${error.code}: ${error.message}`;
  const start = nodeAt(module.source, error.position);
  // A type that was asked for by name is not given up quietly.
  if (pinCall(plan, start) || hasHandles(plan, templates.around(file, start))) return;

  const keepPlain = (owners: readonly (Generic | undefined)[]): boolean => {
    const changed = owners.flatMap((owner) => templates.of(owner) ?? []).filter((one) => addedPolicies(one).length > 0);
    for (const { owner } of changed) concessions.owners.set(owner, reason);
    return changed.length > 0;
  };
  const within = <V extends { node: ts.Node }>(all: readonly V[], outer: ts.Node): V[] =>
    all.filter(({ node }) => isInside(node, outer));
  const uses = within(
    plan.members.flatMap((member) => member.uses),
    module.source,
  );
  const references = within(found.references, module.source);

  for (let at = start; !ts.isSourceFile(at); at = at.parent) {
    const blamed = within(uses, at);
    if (blamed.length > 0) {
      // A test of a member and the use that it guards stand or fall together.
      const unit = ts.findAncestor(at, (one) => ts.isStatement(one) || ts.isClassElement(one) || ts.isParameter(one))!;
      const related = within(uses, unit).filter(({ api }) => blamed.some((one) => one.api === api));
      const lacksHolder = (ts.isParameter(unit) || ts.isPropertyDeclaration(unit)) && related.length > 1;
      if ((lacksHolder && select(plan, related, earlier)) || concessions.leave(related, reason)) return;
    }
    if (keepPlain(within(references, at).map(({ target }) => target))) return;
  }
  if (keepPlain([templates.ownership(file, start).owner])) return;

  // What is left is a class that merges with a namespace, or a file that is not being migrated.
  const statement = ts.findAncestor(start, (at) => ts.isSourceFile(at.parent ?? at));
  const name = (statement as ts.DeclarationStatement | undefined)?.name?.getText();
  if (name !== undefined) keepPlain(module.scopes.find(name, module.source, "value") as Generic[]);
}

/** An inferred type names what it was inferred from, which is most likely an API that is taken as a value. */
export function concedeInDeclaration({ members, concessions }: Plan, file: Analysis, error: NewError): void {
  const { ts, module } = file;
  const statement = module.source.statements.find(({ end }) => error.position < end) ?? module.source;
  const all = members.flatMap(({ uses }) => uses).filter(({ node }) => isInside(node, module.source));
  const values = all.filter(({ node }) => !callOf(ts, node));
  const own = (uses: Use[]): Use[] => uses.filter(({ node }) => isInside(node, statement));
  [own(values), values, own(all), all].some((uses) => concessions.leave(uses, `${error.code}: ${error.message}`));
}

/** Narrowing takes a constant that holds the policy, and for a default value only the module has room for one. */
function select({ concessions }: Plan, uses: readonly Use[], earlier: Concessions): boolean {
  const untried = uses.filter(({ node }) => !earlier.selected.has(node));
  for (const { node } of untried) concessions.selected.add(node);
  return untried.length > 0;
}

/** A caller that holds concrete handles must say which binding they belong to. */
function pinCall(plan: Plan, start: ts.Node): boolean {
  const { ts } = plan.codebase;
  const reference = plan.found.references.findLast(({ node, target }) => {
    if (target.typeParameters || !hasHandles(plan, plan.templates.of(target))) return false;
    const call = outermost(ts, node).parent;
    return (ts.isCallExpression(call) || ts.isNewExpression(call)) && isInside(start, call);
  });
  if (reference) plan.concessions.pinned.add(reference.node);
  return reference !== undefined;
}
