import { existsSync } from "node:fs";
import { posix } from "node:path";
import { folderOf } from "../../source/paths.js";
import { commonFolder, isWithin } from "../layout.js";
import type { Survey } from "../survey.js";
import type { Tsconfig } from "./tsconfig.js";

/** The folder that is in use already, or that an earlier run chose. */
function chosenFolder(config: Tsconfig): string | undefined {
  const recorded = config.exclude.map((pattern) => /^([^*]+)\/\*\/mock\.[cm]?ts$/.exec(pattern)?.[1]).find(Boolean);
  if (recorded) return posix.join(config.folder, recorded);
  const top = `${config.folder}/bindings`;
  if (config.include.some((pattern) => isWithin(top, posix.join(config.folder, pattern)))) return top;
  const policy = config.files.find((file) => /\/bindings\/[^/]+\/policy\.[cm]?ts$/.test(file));
  return policy && folderOf(folderOf(policy));
}

/** The folder that holds all of the program or, failing that, its main part. */
function homeOf(config: Tsconfig, files: readonly string[]): string {
  const common = commonFolder(
    files.length > 0 ? folderOf(files[0]!) : (config.options.rootDir ?? config.folder),
    files,
  );
  if (!isWithin(common, config.folder)) return common;
  const usual = ["src", "source", "lib"].map((name) => `${config.folder}/${name}`);
  return usual.find((folder) => files.some((file) => isWithin(folder, file))) ?? config.folder;
}

/**
 * A folder at the top, unless a build would reject it, move all its output a level down for it, or leave it out of
 * the package. `builds` are the other tsconfigs that compile the same program.
 */
export function bindingsFolderOf(survey: Survey, config: Tsconfig, builds: readonly Tsconfig[]): string {
  const chosen = chosenFolder(config);
  if (chosen) return chosen;
  const top = `${config.folder}/bindings`;
  const infersRoot = (survey.versionOf("typescript")?.major ?? 6) < 6;
  const accepts = (one: Tsconfig): boolean => {
    const { rootDir, outDir, declaration, composite, noEmit } = one.options;
    if (rootDir !== undefined) return isWithin(rootDir, top);
    if (composite || !infersRoot) return isWithin(one.folder, top);
    return !declaration && (noEmit || outDir === undefined) && !builds.includes(one);
  };
  const listsFiles = ["files", "types", "exports"].some((key) => survey.manifest.get(key) !== undefined);
  const takesFolder = survey.runs("tsup", "tsup-node", "tsdown", "swc", "babel", "nest");
  const isSafe = [config, ...builds].every(accepts) && (existsSync(top) || (!listsFiles && !takesFolder));
  if (isSafe) return top;
  const narrowest = [...builds, config].find(({ options }) => options.rootDir !== undefined) ?? builds[0] ?? config;
  return `${homeOf(narrowest, narrowest.programFiles(survey.folder))}/bindings`;
}

/** The patterns that keep mocks out of a tsconfig. */
export function mockPatterns(config: Tsconfig, bindingsFolder: string): string[] {
  const others = ["mts", "cts"].filter((one) =>
    config.files.some((file) => new RegExp(`(?<!\\.d|\\.config)\\.${one}$`).test(file)),
  );
  return ["ts", ...others].map((extension) => `${config.relative(bindingsFolder)}/*/mock.${extension}`);
}
