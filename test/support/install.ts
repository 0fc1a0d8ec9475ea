import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Project, root, succeeds } from "./project.js";

let packed: string | undefined;

/** `npm pack`'s tarball of the checkout as it was last built. */
export function tarball(): string {
  if (packed) return packed;
  // Packing in place would run the build again, under the feet of other tests.
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  delete manifest.scripts.prepare;
  const stage = new Project({ "package.json": manifest });
  for (const entry of [...manifest.files, "README.md", "LICENSE"])
    cpSync(join(root, entry), stage.path(entry), { recursive: true });
  return (packed = stage.path(succeeds(stage.run("npm", ["pack", "--silent"])).trim()));
}

/** Installs packages as development dependencies, as a user would. */
export function install(project: Project, ...packages: string[]): Project {
  succeeds(project.run("npm", ["install", "--save-dev", "--prefer-offline", "--no-audit", "--no-fund", ...packages]));
  return project;
}
