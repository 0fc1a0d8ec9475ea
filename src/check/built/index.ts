// `policybind check --built`: output that would ship unbound code, a mock or a need for policybind.
import { existsSync, readFileSync } from "node:fs";
import { createDiagnostic, positionIn, tidyDiagnostics, type Diagnostic } from "../../source/diagnostic.js";
import { decodeSource } from "../../source/files.js";
import { findUp } from "../../source/find-up.js";
import { absolutePath, folderOf, isDeclarationFile } from "../../source/paths.js";
import { isTestFile } from "../../source/test-files.js";
import { catalogue } from "../catalogue.js";
import type { Report } from "../index.js";
import { filesAt, filesUnder, pointersOf, publishedFiles, reachedFrom, type Manifest } from "./published.js";
import { isMock, tracesIn } from "./traces.js";

/** Where an application, which publishes nothing, usually puts its output. */
const outputFolders = ["dist", "build", "out", ".next", ".output"];

const isScript = (path: string): boolean => /\.[cm]?jsx?$/.test(path);

const reportOf = (diagnostics: readonly Diagnostic[], files = 0): Report => ({
  diagnostics: tidyDiagnostics(diagnostics),
  files,
  policies: 0,
  bindings: 0,
});

export interface BuiltOptions {
  readonly from?: string;
  /** The output is one step's of several, so some of what package.json names may be still to come. */
  readonly partial?: boolean;
}

export async function checkBuilt(
  paths: readonly string[],
  { from = ".", partial }: BuiltOptions = {},
): Promise<Report> {
  const manifestPath = findUp("package.json", absolutePath(from));
  const home = manifestPath ? folderOf(manifestPath) : absolutePath(from);
  const text = manifestPath ? decodeSource(readFileSync(manifestPath)) : "{}";
  const nothing = (path: string, reason: string): Diagnostic =>
    createDiagnostic(catalogue.nothingBuilt, positionIn(absolutePath(path), "", 0), { reason });
  let manifest: Manifest;
  try {
    manifest = { ...(JSON.parse(text) as Manifest) };
  } catch (error) {
    return reportOf([nothing(manifestPath!, `this is not JSON (${(error as Error).message})`)]);
  }

  const given = paths.map(absolutePath);
  const isAskedFor = (file: string): boolean =>
    given.length === 0 || given.some((path) => `${file}/`.startsWith(`${path}/`));
  const published = given.length === 0 && manifestPath ? await publishedFiles(home, manifest) : [];
  const pointers = pointersOf(manifest)
    .filter(({ isUsual }) => isUsual)
    .map((pointer) => ({ ...pointer, files: filesAt(home, pointer) }));

  const diagnostics = (partial ? [] : pointers).flatMap(({ key, target, files }) => {
    const isLeftOut = given.length === 0 && !manifest.private && !files.some((file) => published.includes(file));
    if ((files.length > 0 && !isLeftOut) || !isAskedFor(absolutePath(`${home}/${target}`))) return [];
    // What a package imports by a pattern may well be only its sources.
    if (key === "imports" && target.includes("*")) return [];
    const start = Math.max(0, text.indexOf(JSON.stringify(target), text.indexOf(`"${key}"`)));
    const problem = files.length > 0 ? "the package would not publish" : "does not exist";
    const position = positionIn(manifestPath!, text, start, start + target.length + 2);
    return createDiagnostic(catalogue.missingOutput, position, { key, target, problem });
  });

  const entries = pointers.flatMap(({ files }) => files);
  // A package that ships a policy exports its mock on purpose.
  const isShippedMock = (file: string): boolean => entries.includes(file) && isMock(file);
  const reached = reachedFrom(entries.filter((file) => !isShippedMock(file)));
  const unlisted = (): string[] =>
    [
      ...published,
      ...(manifest.private || entries.length === 0 ? outputFolders : []).flatMap((name) =>
        filesUnder(`${home}/${name}`),
      ),
    ].filter((file) => !isTestFile(file.slice(home.length + 1)));
  const found = given.length > 0 ? given.flatMap(filesUnder) : manifest.files ? published : unlisted();
  const files = new Set([
    ...found.filter((file) => isScript(file) && !isShippedMock(file)),
    ...[...reached].filter((file) => /\.[cm]?[jt]sx?$/.test(file) && isAskedFor(file)),
    // Without entries to start from, any declaration may be one.
    ...(entries.some(isAskedFor) ? [] : found.filter(isDeclarationFile)),
  ]);
  for (const types of reachedFrom([...reached].flatMap(declarationsBeside))) if (isAskedFor(types)) files.add(types);

  for (const path of given) {
    if ([...files].some((file) => `${file}/`.startsWith(`${path}/`))) continue;
    diagnostics.push(nothing(path, existsSync(path) ? "this holds no JavaScript" : "this does not exist"));
  }
  if (files.size === 0 && diagnostics.length === 0) {
    diagnostics.push(nothing(manifestPath ?? home, "the package would publish no JavaScript"));
  }
  const isDependency = !!(manifest.dependencies?.policybind ?? manifest.peerDependencies?.policybind);
  return reportOf([...diagnostics, ...[...files].flatMap((file) => tracesIn(file, home, isDependency))], files.size);
}

/** TypeScript finds these without a "types" key. */
function declarationsBeside(path: string): string[] {
  const declaration = path.replace(/\.([cm]?)js$/, ".d.$1ts");
  return declaration !== path && existsSync(declaration) ? [declaration] : [];
}
