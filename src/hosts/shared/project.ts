import { dirname, join, resolve } from "node:path";
import { findUp } from "../../source/find-up.js";
import { orNothing } from "../../source/files.js";
import { absolutePath } from "../../source/paths.js";
import type { Configuration, ProjectSummary } from "../cached-compiler.js";
import { readSource } from "./sources.js";

export interface Options {
  /** The tsconfig. By default the nearest tsconfig.json or, in a test runner, the nearest tsconfig.test.json. */
  readonly project?: string | undefined;
}

/** A test runner never settles for tsconfig.json, which would run the tests against the real bindings. */
export function findProject(options: Options | undefined, folder: string, isTestRunner = false): string {
  // From JavaScript, a misspelt option would otherwise select the default project without a word.
  if (options !== undefined && (typeof options !== "object" || Object.keys(options).some((key) => key !== "project"))) {
    throw new TypeError(`policybind takes { project: "path/to/tsconfig.json" }, not ${JSON.stringify(options)}.`);
  }
  if (options?.project) return resolve(folder, options.project);
  const name = isTestRunner ? "tsconfig.test.json" : "tsconfig.json";
  return findUp(name, folder) ?? join(folder, name);
}

/** The project for files that none includes. A root with nothing but references has no options worth taking. */
export const mainProject = ({ projects }: Configuration): ProjectSummary =>
  projects.find(({ hasEntry, files }) => hasEntry && files.length > 0) ?? projects[0]!;

const owners = new WeakMap<Configuration, Map<string, ProjectSummary>>();

/** The project whose options apply to a file. */
export function ownerOf(configuration: Configuration, path: string): ProjectSummary {
  if (!owners.has(configuration)) {
    const pairs = configuration.projects.flatMap((project) => project.files.map((file) => [file, project] as const));
    owners.set(configuration, new Map(pairs.reverse()));
  }
  return owners.get(configuration)!.get(absolutePath(path)) ?? mainProject(configuration);
}

/** The nearest JSON file of that name, from `folder` upwards. */
export const nearestManifest = (folder: string, name = "package.json"): Record<string, string | undefined> =>
  orNothing(() => JSON.parse(readSource(findUp(name, folder)!)) as Record<string, string>) ?? {};

/** As `tsc` decides it for Node: by the extension, and else by the nearest package.json. */
export function formatOf(path: string): "module" | "commonjs" {
  const explicit = /\.([cm])[jt]s$/.exec(path)?.[1];
  return (explicit ? explicit === "m" : nearestManifest(dirname(path)).type === "module") ? "module" : "commonjs";
}
