import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import type { Codebase } from "../codebase.js";
import type { Found } from "../find/index.js";
import { runsAtImport } from "../find/owners.js";
import { problem } from "../problems.js";
import type { Concessions } from "./concessions.js";
import type { Folder, Folders } from "./folders.js";
import { byPolicy, Members, type Member } from "./members.js";
import { Templates } from "./templates.js";

/** What a migration will do, before any text is written. */
export interface Plan {
  readonly codebase: Codebase;
  readonly found: Found;
  readonly concessions: Concessions;
  readonly members: readonly Member[];
  readonly templates: Templates;
  /** Every use that stays as it is. */
  readonly left: readonly Diagnostic[];
  readonly notes: readonly Diagnostic[];
}

export const sortFolders = (folders: Iterable<Folder>): Folder[] =>
  [...folders].sort((a, b) => byPolicy(a.name, b.name));

/** A module that is used as a whole moves with all its members, or not at all. */
function placeMembers(
  codebase: Codebase,
  folders: Folders,
  found: Found,
  concessions: Concessions,
): { members: Members; left: Diagnostic[] } {
  const movable = found.uses.filter((use) => !concessions.uses.has(use));
  const first = new Members(codebase, folders, movable, found.handles);
  const placed = new Set(first.all.flatMap(({ uses }) => uses));
  const stuck = new Set(found.uses.filter((use) => use.key !== undefined && !placed.has(use)).map(({ node }) => node));
  const rest = movable.filter(({ node }) => !stuck.has(node));
  return { members: stuck.size === 0 ? first : new Members(codebase, folders, rest, found.handles), left: first.left };
}

function changesToProduction(members: readonly Member[]): Diagnostic[] {
  return members
    .flatMap(({ uses }) => uses)
    .flatMap(({ node, key, target }) => {
      const hoisted = target.kind === "api" ? target.origin.hoisted : undefined;
      return [
        ...(hoisted ? [problem("loadedEarly", hoisted, {})] : []),
        ...(key === undefined ? [] : [problem("gathered", node, {})]),
      ];
    });
}

export function makePlan(codebase: Codebase, folders: Folders, found: Found, concessions: Concessions): Plan {
  const { members, left } = placeMembers(codebase, folders, found, concessions);
  const templates = new Templates(codebase, folders, concessions, found, members.all);
  const conceded = [...concessions.uses].map(([{ node, api }, reason]) =>
    problem("wouldNotCompile", node, { api, reason }),
  );
  const pinned = [...concessions.pinned].map((node) => problem("pinned", node, {}));
  return {
    codebase,
    found,
    concessions,
    members: members.all,
    templates,
    left: [...found.left, ...left, ...conceded],
    notes: [
      ...found.notes,
      ...members.notes,
      ...pinned,
      ...changesToProduction(members.all),
      ...breaksInTheChain(found, members.all, templates),
    ],
  };
}

/** The functions that a policy argument does not get into, once for each statement. */
function breaksInTheChain(found: Found, members: readonly Member[], templates: Templates): Diagnostic[] {
  if (found.keepsSignatures) return [];
  const breaks = new Map<ts.Node, { node: ts.Node; reason: string; folders: Set<Folder> }>();
  const note = (file: Analysis, node: ts.Node, folders: Iterable<Folder>): void => {
    const { ts } = file;
    const ownership = templates.ownership(file, node);
    if (ownership.owner || runsAtImport(ts, node)) return;
    const statement = ts.findAncestor(node, (at) => ts.isSourceFile(at.parent))!;
    const entry = memo(breaks, statement, () => ({ node, reason: ownership.reason, folders: new Set<Folder>() }));
    for (const folder of folders) entry.folders.add(folder);
  };
  for (const { uses, folder } of members) for (const { file, node } of uses) note(file, node, [folder]);
  const changed = new Set(templates.changed);
  for (const { file, node, target } of found.references) {
    const template = templates.of(target);
    if (template && changed.has(template)) note(file, node, template.policies);
  }
  return [...breaks.values()].map(({ node, reason, folders }) => {
    const policies = sortFolders(folders).map(({ typeName }) => typeName);
    return problem("selectedBinding", node, { policies: policies.join(" and "), reason });
  });
}
