import { statSync } from "node:fs";
import { planSetup, type SetupPlan } from "../setup/index.js";
import { Files } from "../source/files.js";
import { absolutePath } from "../source/paths.js";
import { Refusal } from "./problems.js";

/** The tsconfig that `-p` means. */
export function configPathOf(project: string): string {
  const isFolder = statSync(project, { throwIfNoEntry: false })?.isDirectory();
  return new Files().realPath(absolutePath(isFolder ? `${project}/tsconfig.json` : project));
}

/** The configuration that a migration needs, which makes the new `policies`. */
export function configure(configPath: string, policies: readonly string[]): SetupPlan {
  const setup = planSetup(configPath, { migrating: { policies } });
  if (setup.diagnostics.some(({ severity }) => severity === "error")) throw new Refusal(setup.diagnostics);
  return setup;
}
