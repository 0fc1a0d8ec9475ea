// Lets a package's tests reach the templates of the workspace libraries that it depends on.
import { existsSync } from "node:fs";
import { posix } from "node:path";
import { isTypeScript, relativePath, withoutExtension } from "../../source/paths.js";
import type { Draft } from "../draft.js";
import { isRecord, JsonFile } from "../edit/json-file.js";
import { commonFolder, isWithin } from "../layout.js";
import type { Survey } from "../survey.js";
import { Tsconfig } from "./tsconfig.js";

/** Some published packages have a condition called `source`, which a test must not take. */
const condition = "workspace-source";

/** The source of a file that a library exports: the one whose path ends like the output's. */
function sourceOf(library: Tsconfig, target: string): string | undefined {
  const path = posix.join(library.folder, target);
  const outDir = library.outputFolders.find((folder) => isWithin(folder, path)) ?? `${library.folder}/dist`;
  const ending = `/${withoutExtension(posix.relative(outDir, path))}`;
  const sources = library.programFiles(library.folder).filter((file) => withoutExtension(file).endsWith(ending));
  return sources.toSorted((a, b) => a.length - b.length)[0];
}

const targetsIn = (value: unknown): string[] =>
  isRecord(value) ? Object.values(value).flatMap(targetsIn) : typeof value === "string" ? [value] : [];

/** Gives the conditions under which the library's exports lead to its sources, adding one where there is none. */
function exposeSources(draft: Draft, folder: string): string[] {
  const manifest = new JsonFile(draft, `${folder}/package.json`);
  const library = new Tsconfig(draft, `${folder}/tsconfig.json`);
  const exports = manifest.get("exports");
  const subpaths = isRecord(exports) ? Object.keys(exports).filter((key) => key.startsWith(".")) : [];
  const entries = subpaths.length > 0 ? subpaths.map((subpath) => ["exports", subpath]) : [["exports"]];
  return entries.flatMap((keys) => {
    const value = manifest.get(...keys);
    if (targetsIn(value).some(isTypeScript)) {
      const conditions = Object.entries(isRecord(value) ? value : {});
      return conditions.flatMap(([name, to]) =>
        targetsIn(to).some(isTypeScript) && !/^(?:types|import|require|node|default)$/.test(name) ? name : [],
      );
    }
    const source = targetsIn(value)
      .map((target) => sourceOf(library, target))
      .find(Boolean);
    if (!source) return [];
    const path = relativePath(folder, source);
    if (isRecord(value)) manifest.set([...keys, condition], path, "first");
    else manifest.set(keys, { [condition]: path, default: value });
    manifest.note(`exports its sources under the condition ${condition}, for the workspace's tests`);
    return condition;
  });
}

/** The folders, among `members`, of the TypeScript packages that this one depends on. */
export const librariesOf = (draft: Draft, survey: Survey, members: readonly string[]): string[] =>
  members.filter(
    (folder) =>
      existsSync(`${folder}/tsconfig.json`) &&
      survey.declares(String(new JsonFile(draft, `${folder}/package.json`).get("name"))),
  );

/** `path` is a new test tsconfig. */
export function reachLibraries(draft: Draft, path: string, libraries: readonly string[]): void {
  const { ModuleKind, ModuleResolutionKind } = draft.ts;
  const { json, options, folder } = new Tsconfig(draft, path);
  const { module = ModuleKind.CommonJS, moduleResolution, customConditions = [] } = options;
  const readsExports = moduleResolution ? moduleResolution >= ModuleResolutionKind.Node16 : module >= ModuleKind.Node16;
  const conditions = readsExports ? libraries.flatMap((one) => exposeSources(draft, one)) : [];
  if (conditions.every((name) => customConditions.includes(name))) return;
  json.set(["compilerOptions", "customConditions"], [...new Set([...customConditions, ...conditions])]);
  // The libraries' sources lie outside any root of this package.
  json.set(["compilerOptions", "rootDir"], posix.relative(folder, commonFolder(folder, libraries)) || ".");
  json.note("takes the workspace's libraries from their sources");
}
