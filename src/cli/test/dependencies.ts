import { isBuiltin } from "node:module";
import { isAbsolute, posix } from "node:path";
import type { Metafile } from "esbuild";
import { foldersUpFrom } from "../../source/find-up.js";
import { Trail, type Dependencies } from "../../source/files.js";
import { absolutePath, folderOf } from "../../source/paths.js";
import type { ProjectSummary } from "../../hosts/cached-compiler.js";
import { targetsOf } from "../bundle/projects.js";
import type { SourceOptions } from "../bundle/sources.js";
import { required, type Packages, type Request } from "./packages.js";

const requestsIn = ({ inputs }: Metafile): Request[] =>
  Object.entries(inputs).flatMap(([input, { imports }]) =>
    imports
      .map(({ path, original = path }) => ({ specifier: original, folder: folderOf(absolutePath(input)) }))
      .filter(({ specifier }) => !isBuiltin(specifier) && !specifier.startsWith("file:")),
  );

/** Notes every place where a change could make an import lead elsewhere. esbuild does not say where it looked. */
function notePlaces({ specifier, folder }: Request, projects: readonly ProjectSummary[], trail: Trail): void {
  const noteFolder = (path: string): void => {
    trail.folders.add(path);
    trail.missing.add(posix.join(path, "package.json"));
  };
  const noteCandidate = (path: string): void => {
    trail.folders.add(folderOf(path));
    noteFolder(path);
  };
  if (isAbsolute(specifier)) return noteCandidate(absolutePath(specifier));
  if (/^\.\.?(?:\/|$)/.test(specifier)) return noteCandidate(posix.join(folder, specifier));

  for (const project of projects) {
    for (const target of targetsOf(project, specifier)) noteCandidate(absolutePath(target));
    if (project.baseUrl !== undefined) noteCandidate(posix.join(project.baseUrl, specifier));
  }
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? "";
  for (const above of foldersUpFrom(folder)) noteFolder(posix.join(above, "node_modules", name));
}

/** All on disk that a test bundle was made from. Nothing if a pattern or a `#name` leaves that in doubt. */
export function dependenciesOf(
  metafile: Metafile,
  packages: Packages,
  { compiler, inputs }: SourceOptions,
): Dependencies | undefined {
  const requests = [...requestsIn(metafile), ...packages.requests];
  if (requests.some(({ specifier }) => /^#|\*/.test(specifier))) return undefined;
  const trail = new Trail();
  trail.add(inputs);
  trail.add(packages.trail);
  for (const input of Object.keys(metafile.inputs)) {
    if (input === "<stdin>" || input.startsWith(`${required}:`)) continue;
    trail.files.add(absolutePath(input));
    trail.folders.add(folderOf(absolutePath(input)));
  }
  const distinct = new Map(requests.map((request) => [`${request.folder}\0${request.specifier}`, request]));
  for (const request of distinct.values()) notePlaces(request, compiler.configuration.projects, trail);
  // A file takes its module kind, and its package's own name, from a package.json above it.
  for (const folder of new Set([...trail.files].map(folderOf))) {
    for (const above of foldersUpFrom(folder)) trail.missing.add(posix.join(above, "package.json"));
  }
  return trail.toDependencies();
}
