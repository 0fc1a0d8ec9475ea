import type ts from "typescript";
import type { Analysis, Binding, Plan } from "../../compiler/inspect.js";
import { createDiagnostic, type Diagnostic, type Position } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import { positionOf } from "../../source/module.js";
import { catalogue } from "../catalogue.js";
import { nameNodeOf, positionOfBinding } from "./members.js";

/**
 * Checks that state can be assigned in every binding. Many a member lacks `readonly` and never changes, so state is what
 * some file assigns, or what plainly waits for a value.
 */
export class StateCheck {
  /** By policy and member, the first assignment. */
  readonly #writes = new Map<string, Map<string, Position>>();
  readonly #bindings: [Analysis, Binding][] = [];

  addWrites({ sites }: Plan): void {
    for (const site of sites) {
      if (site.kind !== "access" || site.use !== "write" || site.through) continue;
      const members = memo(this.#writes, site.source.policy.id, () => new Map<string, Position>());
      memo(members, site.member, () => positionOf(site.nameNode));
    }
  }

  addBinding(context: Analysis, binding: Binding): void {
    this.#bindings.push([context, binding]);
  }

  run(): Diagnostic[] {
    return this.#bindings.flatMap(([context, binding]) => {
      const { policy } = binding;
      const writes = this.#writes.get(policy.id) ?? new Map<string, Position>();
      return [...new Set([...policy.members.keys(), ...writes.keys()])].flatMap((member) => {
        const found = context.memberOf(binding, member);
        if (!found || found.isWritable || policy.members.get(member)?.isReadonly) return [];
        const write = writes.get(member);
        const initial = (found.node as ts.VariableDeclaration | undefined)?.initializer?.getText() ?? "";
        if (!write && (found.isMutable || !["null", "undefined", "0"].includes(initial))) return [];
        const [node] = binding.module.exports.get(member) ?? [];
        return createDiagnostic(
          catalogue.constantState,
          node ? positionOf(nameNodeOf(node)) : positionOfBinding(binding),
          { member, policy: policy.folderName, binding: binding.name },
          write ? [{ ...write, message: "It is assigned here." }] : [],
        );
      });
    });
  }
}
