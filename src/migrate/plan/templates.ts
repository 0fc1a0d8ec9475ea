import type { Analysis, Generic, PolicyParameter } from "../../compiler/inspect.js";
import { memo } from "../../source/files.js";
import type { Codebase } from "../codebase.js";
import type { Found } from "../find/index.js";
import { ownershipOf, type Ownership } from "../find/owners.js";
import type { Reference } from "../find/references.js";
import type { Concessions } from "./concessions.js";
import type { Folder, Folders } from "./folders.js";
import type { Member } from "./members.js";
import type ts from "typescript";

/** A function, class or static method with the policies that it needs, its callees' included. */
export interface Template {
  readonly file: Analysis;
  readonly owner: Generic;
  readonly policies: Set<Folder>;
  /** The policy parameters that it has already, by the policies that they cover. */
  readonly covered: ReadonlyMap<Folder, PolicyParameter>;
  readonly parameters: readonly PolicyParameter[];
}

/** Works out which policies each function needs, by carrying them up from the uses to their callers. */
export class Templates {
  readonly #all = new Map<Generic, Template>();

  constructor(
    private readonly codebase: Codebase,
    private readonly folders: Folders,
    private readonly concessions: Concessions,
    found: Found,
    members: readonly Member[],
  ) {
    const callers = new Map<Generic, Reference[]>();
    for (const reference of found.references) {
      if (!concessions.pinned.has(reference.node))
        memo(callers, reference.target, (): Reference[] => []).push(reference);
    }
    const pending: [Generic, Folder][] = [];
    const need = (owner: Generic | undefined, folder: Folder): void => {
      const policies = owner && this.#templateOf(owner).policies;
      if (!owner || policies!.has(folder)) return;
      policies!.add(folder);
      pending.push([owner, folder]);
    };
    for (const target of callers.keys()) {
      if (target.typeParameters) for (const folder of this.#templateOf(target).covered.keys()) need(target, folder);
    }
    for (const { folder, uses, definition } of members) {
      for (const { file, node } of definition.kind === "handle" ? definition.references : uses) {
        need(this.ownership(file, node).owner, folder);
      }
    }
    for (const [target, folder] of pending) {
      for (const { file, node } of callers.get(target) ?? []) need(this.ownership(file, node).owner, folder);
    }
  }

  #templateOf(owner: Generic): Template {
    return memo(this.#all, owner, () => {
      const file = this.codebase.file(owner.getSourceFile().fileName)!;
      const parameters = file.policyParametersOf(file.module, owner);
      const covered = parameters.flatMap((parameter) =>
        parameter.policies.flatMap((policy) => {
          const folder = this.folders.holding(policy);
          return folder ? [[folder, parameter] as const] : [];
        }),
      );
      return { file, owner, policies: new Set(), covered: new Map(covered), parameters };
    });
  }

  ownership(file: Analysis, node: ts.Node): Ownership {
    if (this.concessions.selected.has(node)) {
      return { reason: "its type is narrowed in a default value, where no constant can hold the policy parameter" };
    }
    const ownership = ownershipOf(file, node);
    const error = ownership.owner && this.concessions.owners.get(ownership.owner);
    return error === undefined ? ownership : { reason: `a policy parameter would add an error (${error})` };
  }

  of(owner: Generic | undefined): Template | undefined {
    const template = owner && this.#all.get(owner);
    return template?.policies.size ? template : undefined;
  }

  around(file: Analysis, node: ts.Node): Template | undefined {
    return this.of(this.ownership(file, node).owner);
  }

  /** Those that get a policy parameter, or a wider one. */
  get changed(): Template[] {
    return [...this.#all.values()]
      .filter((template) => addedPolicies(template).length > 0)
      .sort((a, b) => a.owner.pos - b.owner.pos);
  }
}

export const addedPolicies = ({ policies, covered }: Template): Folder[] =>
  [...policies].filter((folder) => !covered.has(folder));
