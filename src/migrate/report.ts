import { relative } from "node:path";
import type ts from "typescript";
import type { UnboundScript } from "../setup/index.js";
import { tidyDiagnostics, type Diagnostic } from "../source/diagnostic.js";
import { forwardSlashes } from "../source/paths.js";
import { nameOfOwner } from "./find/owners.js";
import type { Migration } from "./index.js";
import { sortFolders } from "./plan/index.js";

interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Remark extends Place {
  readonly code: string;
  readonly message: string;
  readonly fix: string;
}

/** What `--json` prints. Paths are relative to the current folder, and positions are those before the migration. */
export interface Report {
  readonly written: boolean;
  /** The uses that are moved, and those that are left. */
  readonly found: number;
  readonly moved: readonly (Place & { api: string; policy: string; member: string })[];
  readonly left: readonly Remark[];
  readonly skipped: readonly Remark[];
  readonly templates: readonly (Place & { name: string; policies: string[] })[];
  readonly policies: readonly { name: string; file: string; added: string[] }[];
  readonly files: readonly { file: string; status: "created" | "changed" }[];
  readonly candidates: {
    readonly state: readonly (Place & { name: string })[];
    readonly handles: readonly { name: string; policy: string }[];
  };
  readonly notes: readonly Remark[];
  readonly advice: readonly string[];
  readonly tidiedBy: readonly string[];
  readonly verified: readonly string[];
  readonly unbound: readonly (Remark & Omit<UnboundScript, "diagnostic">)[];
  readonly errors: readonly Remark[];
}

export const shortPath = (path: string): string => forwardSlashes(relative(process.cwd(), path));

function placeOf(node: ts.Node): Place {
  const source = node.getSourceFile();
  const { line, character } = source.getLineAndCharacterOfPosition(node.getStart());
  return { file: shortPath(source.fileName), line: line + 1, column: character + 1 };
}

const byPlace = (a: Place, b: Place): number =>
  a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1;

const remarks = (diagnostics: readonly Diagnostic[] = []): Remark[] =>
  tidyDiagnostics(diagnostics).map(({ file, line, column, code, message, fix }) => ({
    file: shortPath(file),
    line,
    column,
    code,
    message,
    fix,
  }));

export function reportOf(migration: Migration, written: boolean): Report {
  const { plan, changes, notes, advice, errors, tidiedBy = [], verified = [] } = migration;
  const members = plan?.members ?? [];
  const moved = members.flatMap(({ name, folder, uses }) =>
    uses.map(({ node, api }) => ({ ...placeOf(node), api, policy: folder.typeName, member: name })),
  );
  const left = remarks(plan?.left);
  const templates = (plan?.templates.changed ?? []).map(({ file, owner, policies }) => ({
    ...placeOf(owner),
    name: nameOfOwner(file.ts, owner),
    policies: sortFolders(policies).map(({ typeName }) => typeName),
  }));
  const policies = sortFolders(new Set(members.map(({ folder }) => folder))).map((folder) => ({
    name: folder.typeName,
    file: shortPath(folder.pathOf("policy")),
    added: members
      .filter((member) => member.folder === folder && member.isNew)
      .map(({ name }) => name)
      .sort(),
  }));
  return {
    written,
    found: moved.length + left.length,
    moved: moved.sort(byPlace),
    left,
    skipped: remarks(plan?.found.skipped),
    templates: templates.sort(byPlace),
    policies,
    files: changes.map(({ path, before }) => ({ file: shortPath(path), status: before ? "changed" : "created" })),
    candidates: {
      state: plan?.found.stateCandidates.map(({ declaration, name }) => ({ ...placeOf(declaration), name })) ?? [],
      handles: plan?.found.handleCandidates ?? [],
    },
    notes: remarks(notes),
    advice,
    tidiedBy,
    verified,
    unbound: migration.unbound.map(({ diagnostic, ...script }) => ({ ...remarks([diagnostic])[0]!, ...script })),
    errors: remarks(errors),
  };
}
