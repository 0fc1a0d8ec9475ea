import type ts from "typescript";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { positionOf } from "../../source/module.js";
import { folderOf, nameOf, withoutExtension } from "../../source/paths.js";
import { accessedName, isMemberAccess, isWritten, unwrap, walk } from "../../source/syntax.js";
import { catalogue } from "../catalogue.js";
import type { TypedProject } from "../typed-project.js";

/** Assignments to a binding object's members that production inlines, and so would not see. */
export function findReplacedMembers(project: TypedProject, source: ts.SourceFile): Diagnostic[] {
  const { ts } = project;
  const context = project.contextOf(source);
  const diagnostics: Diagnostic[] = [];
  if (context.settings.mode !== "production") return diagnostics;
  walk(ts, source, (node) => {
    if (!isMemberAccess(ts, node) || !isWritten(ts, node)) return;
    const [declaration] = project.symbolOf(unwrap(ts, node.expression))?.declarations ?? [];
    const home = declaration?.getSourceFile();
    if (!home || home === source || !project.isOwn(home) || !context.isBesidePolicy(home.fileName)) return;
    const member = accessedName(ts, node) ?? "";
    const binding = project.sources
      .filter(({ fileName }) => folderOf(fileName) === folderOf(home.fileName))
      .flatMap((sibling) => context.policiesIn(project.contextOf(sibling).module))
      .map((policy) => context.findBinding(policy, withoutExtension(nameOf(home.fileName))))
      .find((one) => one?.hasDefault && context.memberOf(one, member)?.forwarder);
    const isFunction = project.checker.getTypeAtLocation(node).getCallSignatures().length > 0;
    if (binding && isFunction) {
      diagnostics.push(createDiagnostic(catalogue.replacedMember, positionOf(node), { member, binding: binding.name }));
    }
  });
  return diagnostics;
}
