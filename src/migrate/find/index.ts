import type { Analysis } from "../../compiler/inspect.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { isInside } from "../../source/syntax.js";
import type { Codebase } from "../codebase.js";
import { problem } from "../problems.js";
import { Apis } from "./apis.js";
import { Handles } from "./handles.js";
import type { HandleType, Use } from "./model.js";
import { findReferences, type Reference } from "./references.js";
import { findState, stateCandidates, type Variable } from "./state.js";
import { findUses } from "./uses.js";

/** What to look for. */
export interface Request {
  readonly paths: readonly string[];
  readonly api: readonly string[];
  readonly only: readonly string[];
  readonly state: readonly string[];
  readonly handle: readonly string[];
  /** Published signatures may gain policy parameters. */
  readonly public: boolean;
}

export interface Found {
  readonly publishesTypes: boolean;
  /** It does, and they must stay as they are. */
  readonly keepsSignatures: boolean;
  readonly files: readonly Analysis[];
  readonly uses: readonly Use[];
  readonly handles: readonly HandleType[];
  readonly references: readonly Reference[];
  readonly left: readonly Diagnostic[];
  readonly skipped: readonly Diagnostic[];
  readonly notes: readonly Diagnostic[];
  readonly stateCandidates: readonly Variable[];
  readonly handleCandidates: readonly { name: string; policy: string }[];
}

/** `isMigrated` tells whether a policy already has a member, so that the same options can be given twice. */
export function find(codebase: Codebase, request: Request, isMigrated: (name: string) => boolean): Found {
  const apis = new Apis(codebase, request.api, request.only);
  const selection = codebase.select(request.paths);
  // A module that `--api` names is the real thing, and stays so.
  const files = selection.files.filter(({ module }) => !apis.addedModule(module.path));
  const { uses: apiUses, left, notes } = findUses(codebase, files, apis);
  for (const { given } of apis.added.filter((added) => !apis.used.has(added))) {
    notes.push(problem("unusedApi", codebase.configPath, { name: given }));
  }

  const types = new Handles(codebase, files, apiUses);
  const named = [...new Set(request.handle)].flatMap((name) => types.named(name, isMigrated) ?? []);
  const search = { codebase, files, apiUses, handles: named, isMigrated };
  const stateUses = [...new Set(request.state)].flatMap((name) => findState(search, name));
  const moving = [...new Set(stateUses.flatMap(({ target }) => (target.kind === "state" ? target.declaration : [])))];
  const handles = named.map((handle) => ({
    ...handle,
    references: handle.references.filter(({ node }) => !moving.some((declaration) => isInside(node, declaration))),
  }));

  // A handle is a type in signatures, so to ask for one is to let them change.
  const maySignaturesChange = request.public || request.handle.length > 0;
  const publishesTypes = codebase.manifest.publishesTypes(codebase.programs.options);
  return {
    publishesTypes,
    keepsSignatures: publishesTypes && !maySignaturesChange,
    files,
    uses: [...apiUses, ...stateUses],
    handles,
    references: files.flatMap(findReferences),
    left,
    skipped: selection.skipped,
    notes,
    stateCandidates: stateCandidates(files).filter(({ declaration }) => !moving.includes(declaration)),
    handleCandidates: types.candidates().filter(({ name }) => !handles.some((handle) => handle.name === name)),
  };
}
