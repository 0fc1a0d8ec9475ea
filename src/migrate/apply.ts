import { existsSync, mkdtempSync, readFileSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Diagnostic } from "../source/diagnostic.js";
import { orNothing } from "../source/files.js";
import { folderOf, nameOf } from "../source/paths.js";
import { planTidying } from "../tidy/index.js";
import { answerComplaints } from "./complaints.js";
import type { Migration } from "./index.js";
import type { Plan } from "./plan/index.js";
import { problem } from "./problems.js";
import { canShowLosses, findingsOf, lossesBetween, runTrial, type Loss, type Trial } from "./trial/index.js";
import { runScript } from "./trial/scripts.js";
import { writeChanges, type Change } from "./write.js";

export interface Applying {
  /** Tells of a step that takes long. */
  readonly onStep: (text: string) => void;
  /** Ends a verification, which then puts the files back. */
  readonly signal: AbortSignal;
}

const refused = (migration: Migration, errors: readonly Diagnostic[]): Migration => ({
  ...migration,
  changes: [],
  errors,
});
const bytesAt = (path: string): Buffer | undefined => orNothing(() => readFileSync(path));

/** Writes a migration, and has the project's own formatter and linter go over it. Gives it as it turned out. */
export async function writeMigration(migration: Migration, plan: Plan, { onStep }: Applying): Promise<Migration> {
  const { changes } = migration;
  const { manifest, configPath } = plan.codebase;
  onStep("Writing, and running the formatter and linter");
  const tidying = await planTidying(
    manifest.folder,
    changes.map(({ path }) => path),
  );
  const errors = writeChanges(changes, folderOf(configPath));
  if (errors.length > 0) return refused(migration, errors);

  const { ran, failed, complaints } = await tidying.run();
  const folders = new Set(plan.members.map(({ folder }) => folderOf(folder.pathOf("policy"))));
  const generated = changes
    .filter(({ path, before }) => !before && folders.has(folderOf(path)))
    .map(({ path }) => path);
  const { rewrites, notes } = answerComplaints(plan.codebase.ts, complaints, new Set(generated));
  const unwritten = writeChanges(rewrites, folderOf(configPath));
  const unknown =
    ran.length === 0 ? Object.keys(manifest.fields.scripts ?? {}).filter((name) => /^(?:format|fmt)$/.test(name)) : [];
  return {
    ...migration,
    changes: changes.flatMap((change) =>
      existsSync(change.path) ? { ...change, after: readFileSync(change.path) } : [],
    ),
    notes: [...migration.notes, ...notes, ...unwritten],
    advice: [
      ...migration.advice,
      ...failed.map((tool) => `${tool} could not be run on the changed files. Run it yourself.`),
      ...unknown.map((script) => `Run your "${script}" script.`),
    ],
    tidiedBy: ran,
  };
}

/** Writes a migration between two runs of the project's scripts, and takes it back if the second is worse. */
export async function verifyMigration(migration: Migration, plan: Plan, applying: Applying): Promise<Migration> {
  const { onStep, signal } = applying;
  const { manifest, configPath } = plan.codebase;
  const place = `${manifest.folder}/package.json`;
  const cannotVerify = (reason: string, advice: string): Migration =>
    refused(migration, [problem("cannotVerify", place, { reason, advice })]);
  const trial = (when: string): Promise<Trial> =>
    runTrial(manifest, signal, (name) => onStep(`Running "${name}" ${when} the migration`));

  if (migration.needsInstall.length > 0) {
    const reason = `the scripts will need ${migration.needsInstall.join(" and ")}, which is not installed.`;
    return cannotVerify(reason, "Run `policybind init`, install the dependencies, and migrate again.");
  }
  const before = await trial("before");
  if (signal.aborted) return cannotVerify("it was interrupted.", "Migrate again.");
  if (!canShowLosses(before)) {
    const failing = before.build ?? before.test;
    const reason = failing
      ? `the scripts fail to begin with.${endOf(failing.output)}`
      : 'there is no "build" or "test" script.';
    return cannotVerify(reason, "Give the project a script that passes, or leave out --verify.");
  }

  const newFolders = migration.changes.flatMap(({ path }) => missingFolders(folderOf(path)));
  const written = await writeMigration(migration, plan, applying);
  if (written.errors.length > 0) return written;
  const after = await trial("after");
  const { keepsSignatures, publishesTypes } = plan.found;
  const types = keepsSignatures ? "kept" : publishesTypes ? "public" : "private";
  const policies = new Set(plan.members.map(({ folder }) => folder.name));
  const isOurs = (path: string): boolean => policies.has(nameOf(folderOf(path))) || /(?:^|\/)policy-types\//.test(path);
  const losses: Loss[] = signal.aborted
    ? [{ what: "the run was interrupted" }]
    : lossesBetween(before, after, types, isOurs);
  if (losses.length === 0) return { ...written, verified: findingsOf(before, after, types) };

  const saved = saveEdited(written.changes);
  const undoing = written.changes.map(({ path, before }) => ({ path, before: "anything" as const, after: before }));
  const failures = writeChanges(undoing, folderOf(configPath));
  for (const folder of newFolders.sort((a, b) => b.length - a.length)) orNothing(() => rmdirSync(folder));
  const isRebuilt = failures.length === 0 && (await rebuild(manifest.folder, before, after, applying));
  const outcome = [
    failures.length > 0 ? "The files could not be put back." : "Every file was put back.",
    ...(isRebuilt ? [] : ["Run the build again, since its output is that of the migrated code."]),
    ...(saved ? [`Files that were edited meanwhile are kept in ${saved}.`] : []),
  ].join(" ");
  const errors = losses.map(({ what, output }) => problem("worse", place, { what, outcome: outcome + endOf(output) }));
  return refused(migration, [...errors, ...failures]);
}

const missingFolders = (folder: string): string[] =>
  existsSync(folder) ? [] : [folder, ...missingFolders(folderOf(folder))];

function endOf(output = ""): string {
  const lines = output.trimEnd().split(/\r?\n/).slice(-30);
  return output.trim() ? ` The output ends:\n${lines.map((line) => `    ${line}`.trimEnd()).join("\n")}` : "";
}

/** Copies what someone has changed since it was written, and gives the folder. */
function saveEdited(changes: readonly Change[]): string | undefined {
  const edited = changes.filter(({ path, after }) => bytesAt(path)?.equals(after) === false);
  if (edited.length === 0) return undefined;
  const folder = mkdtempSync(join(tmpdir(), "policybind-edited-"));
  edited.forEach(({ path }, index) => writeFileSync(join(folder, `${index + 1}-${nameOf(path)}`), readFileSync(path)));
  return folder;
}

/** Makes the output that of the original code again. False if it may not be. */
async function rebuild(folder: string, before: Trial, after: Trial, { onStep, signal }: Applying): Promise<boolean> {
  if (!before.build || !after.build) return true;
  const isCompiled = (path: string): boolean => /\.(?:[cm]?js|d\.[cm]?ts)(?:\.map)?$/.test(path);
  for (const path of after.build.outputs.created.filter(isCompiled)) {
    rmSync(`${folder}/${path}`, { force: true });
    for (let at = folderOf(path); at !== "."; at = folderOf(at)) orNothing(() => rmdirSync(`${folder}/${at}`));
  }
  onStep("Building the original code again");
  return (await runScript("build", folder, signal)).ok || !before.build.ok;
}
