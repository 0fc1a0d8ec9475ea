import type ts from "typescript";
import type { Analysis, Generic, PolicyParameter } from "../../compiler/inspect.js";
import { memo } from "../../source/files.js";
import type { Codebase } from "../codebase.js";
import type { Found } from "../find/index.js";
import type { Use } from "../find/model.js";
import { isImportable, ownershipOf, type Ownership } from "../find/owners.js";
import type { Concessions } from "./concessions.js";
import type { Folder, Folders } from "./folders.js";
import type { Member } from "./members.js";

/** A function, class or static method with the policies that it needs, its callees' included. */
export interface Template {
  readonly file: Analysis;
  readonly owner: Generic;
  readonly policies: Set<Folder>;
  /** The policy parameters that it has already, by the policies that they cover. */
  readonly covered: ReadonlyMap<Folder, PolicyParameter>;
  readonly parameters: readonly PolicyParameter[];
}

type Place = Pick<Use, "file" | "node" | "isTrivial">;

interface Need {
  readonly owner: Generic;
  readonly folder: Folder;
  readonly isTrivial?: boolean;
}

/** All that `edges` lead to from `starts`, by way of what is `allowed`. */
function reach<N>(starts: Iterable<N>, edges: ReadonlyMap<N, Iterable<N>>, allowed: (node: N) => boolean): Set<N> {
  const reached = new Set([...starts].filter(allowed));
  for (const node of reached) for (const next of edges.get(node) ?? []) if (allowed(next)) reached.add(next);
  return reached;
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
    const callers = new Map<Generic, Set<Generic>>();
    const callees = new Map<Generic, Set<Generic>>();
    // `export default load` and `export const api = { load }` let a test name `load` too.
    const aliased = new Set<Generic>();
    for (const { file, node, target } of found.references) {
      if (!file.ts.findAncestor(node, (at) => file.ts.isCallOrNewExpression(at) || file.ts.isFunctionLike(at)))
        aliased.add(target);
      const { owner } = this.ownership(file, node);
      if (!owner || concessions.pinned.has(node)) continue;
      memo(callers, target, () => new Set<Generic>()).add(owner);
      memo(callees, owner, () => new Set<Generic>()).add(target);
    }
    const needs: Need[] = [];
    for (const owner of new Set(found.references.map(({ target }) => target))) {
      if (owner.typeParameters)
        for (const folder of this.#templateOf(owner).covered.keys()) needs.push({ owner, folder });
    }
    for (const { folder, uses, definition } of members) {
      const places: readonly Place[] = definition.kind === "handle" ? definition.references : uses;
      for (const { file, node, isTrivial } of places) {
        const { owner } = this.ownership(file, node);
        if (owner) needs.push({ owner, folder, isTrivial: isTrivial && !this.#templateOf(owner).covered.has(folder) });
      }
    }

    const canBeGivenOne = (owner: Generic): boolean => {
      const { file, parameters } = this.#templateOf(owner);
      return found.handles.length > 0 || parameters.length > 0 || aliased.has(owner) || isImportable(file, owner);
    };
    for (const folder of new Set(needs.map((need) => need.folder))) {
      const own = needs.filter((need) => need.folder === folder);
      const mayTake = (owner: Generic): boolean =>
        !found.keepsSignatures || this.#templateOf(owner).covered.has(folder);
      const above = (some: Need[]): Set<Generic> =>
        reach(
          some.map(({ owner }) => owner),
          callers,
          mayTake,
        );
      const users = above(own);
      // A template starts where a test can give an argument, and would want to. From there it must get to every use.
      const tops = [...above(own.filter(({ isTrivial }) => !isTrivial))].filter(canBeGivenOne);
      const takers = reach(tops, callees, (owner) => users.has(owner));
      for (const owner of takers) this.#templateOf(owner).policies.add(folder);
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

  /** With `folder`, only a template that takes that policy. */
  around(file: Analysis, node: ts.Node, folder?: Folder): Template | undefined {
    const template = this.of(this.ownership(file, node).owner);
    return !folder || template?.policies.has(folder) ? template : undefined;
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
