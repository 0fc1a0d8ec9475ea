import { join, resolve } from "node:path";
import { findUp } from "../../source/find-up.js";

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
