import { existsSync, readFileSync } from "node:fs";
import type { UnboundScript } from "../setup/index.js";
import { createDiagnostic, positionIn, tidyDiagnostics, type Diagnostic } from "../source/diagnostic.js";
import { Trail } from "../source/files.js";
import { extensionOf } from "../source/paths.js";
import { catalogue } from "./catalogue.js";
import { Codebase } from "./codebase.js";
import { configPathOf, configure } from "./configure.js";
import { styleOf } from "./edit/style.js";
import { encodeLike } from "./encoding.js";
import { find, type Found, type Request } from "./find/index.js";
import type { Concessions } from "./plan/concessions.js";
import { Folders } from "./plan/folders.js";
import { makePlan, type Plan } from "./plan/index.js";
import { problem, Refusal } from "./problems.js";
import { settle } from "./settle.js";
import { Verifier, type Draft, type NewError, type OnProgress } from "./verify/errors.js";
import type { Change } from "./write.js";

export interface Options extends Partial<Request> {
  /** The production tsconfig, which need not exist. */
  readonly project: string;
  readonly paths: readonly string[];
  readonly onProgress?: OnProgress;
}

export interface Migration {
  /** Nothing if the migration could not even be planned. */
  readonly plan: Plan | undefined;
  readonly changes: readonly Change[];
  readonly notes: readonly Diagnostic[];
  /** What the user has to do next about the configuration. */
  readonly advice: readonly string[];
  readonly unbound: readonly UnboundScript[];
  /** Packages that the new scripts need. */
  readonly needsInstall: readonly string[];
  /** Once it is written: the formatters and linters that went over it, and what `--verify` found. */
  readonly tidiedBy?: readonly string[];
  readonly verified?: readonly string[];
  /** With any, there are no changes. */
  readonly errors: readonly Diagnostic[];
}

const nothing: Migration = {
  plan: undefined,
  changes: [],
  notes: [],
  advice: [],
  unbound: [],
  needsInstall: [],
  errors: [],
};

/** Works out a migration and checks its result. It writes nothing. */
export function planMigration(options: Options): Migration {
  try {
    return migrate(options);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ...nothing, errors: error.diagnostics };
  }
}

function migrate({
  project,
  paths,
  api = [],
  only = [],
  state = [],
  handle = [],
  public: isPublic = false,
  onProgress = () => {},
}: Options): Migration {
  onProgress("Reading the project");
  const configPath = configPathOf(project);
  const start = configure(configPath, []);
  const codebase = new Codebase(configPath, new Map(start.changes.map(({ path, newText }) => [path, newText])));
  const folders = new Folders(codebase, codebase.realPath(start.bindingsFolder));
  onProgress("Finding uses");
  const found = find(codebase, { paths, api, only, state, handle, public: isPublic }, (name) =>
    folders.hasMember(name),
  );
  folders.extension = extensionFor(codebase, found);
  const style = styleOf([...new Set([...found.uses.map(({ file }) => file), ...found.files])]);
  if (found.uses.length > 0 && !codebase.workspace.resolve("policybind", `${folders.root}/index.ts`, new Trail())) {
    throw new Refusal([problem("notInstalled", configPath, {})]);
  }

  const verifier = new Verifier(codebase, found.keepsSignatures, onProgress);
  const planWith = (concessions: Concessions): Plan => makePlan(codebase, folders, found, concessions);
  const { plan, draft, notes, errors } = settle(planWith, style, verifier);
  if (errors.length > 0) throw new Refusal(tidyDiagnostics(errors.map((error) => describe(codebase, draft, error))));
  if (draft.texts.size === 0) return { ...nothing, plan, notes };

  const created = plan.members.flatMap(({ folder }) => (folder.existing ? [] : folder.name));
  const setup = configure(configPath, [...new Set(created)]);
  const changes = [
    ...[...draft.texts].map(([path, text]) => changeOf(path, (before) => encodeLike(before, text))),
    ...setup.changes.map(({ path, newBytes }) => changeOf(path, () => newBytes)),
  ].sort((a, b) => (a.path < b.path ? -1 : 1));
  const { unbound, needsInstall } = setup;
  const warnings = setup.diagnostics.filter(({ code }) => !unbound.some(({ diagnostic }) => diagnostic.code === code));
  return {
    plan,
    changes,
    notes: [...notes, ...warnings],
    advice: [...setup.notes, ...adviceOnTypes(found)],
    unbound,
    needsInstall,
    errors: [],
  };
}

function adviceOnTypes({ publishesTypes, keepsSignatures }: Found): string[] {
  if (!publishesTypes) return [];
  return [
    keepsSignatures
      ? "This package publishes its types, so no signature changes. A test hands in a fake with rebind(), and --public gives signatures policy parameters."
      : "Published signatures now name policies. Run `policybind check --built` after a build: a bundler must inline policybind's types (docs/ship-a-library.md).",
  ];
}

function changeOf(path: string, after: (before: Buffer | undefined) => Buffer): Change {
  const before = existsSync(path) ? readFileSync(path) : undefined;
  return { path, before, after: after(before) };
}

/** `.ts`, unless no file that uses a policy would then be of the bindings' module format. */
function extensionFor({ workspace, configPath }: Codebase, { uses }: Found): string {
  const isCommonJs = (path: string): boolean => workspace.isCommonJs(path, new Trail());
  const paths = [...new Set(uses.map(({ file }) => file.module.path))];
  const fits = (path: string): boolean =>
    !/\.[cm]ts$/.test(path) || isCommonJs(path) === isCommonJs(`${configPath}.ts`);
  return paths.length === 0 || paths.some(fits) ? ".ts" : extensionOf(paths[0]!);
}

function describe(codebase: Codebase, draft: Draft, { path, position, code, message }: NewError): Diagnostic {
  const isGenerated = draft.bindings.has(path);
  const text = isGenerated ? "" : (codebase.file(path)?.module.text ?? "");
  return createDiagnostic(catalogue.newError, positionIn(path, text, isGenerated ? 0 : position), {
    reason: `${code}: ${message}`,
  });
}
