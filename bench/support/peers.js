import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { manifestIn, packageFolder, root } from "./project.js";

/** Installs the peers unless each is there at its pinned version. */
export function installPeers() {
  const cwd = join(root, "bench");
  const isInstalled = ([name, version]) =>
    existsSync(packageFolder(name)) && manifestIn(packageFolder(name)).version === version;
  if (Object.entries(manifestIn(cwd).devDependencies).every(isInstalled)) return;
  // `npm run` sets this to the checkout, whose own packages would then be reinstalled.
  const env = { ...process.env, npm_config_local_prefix: undefined };
  execSync("npm ci --ignore-scripts --no-audit --no-fund", { cwd, env, stdio: "inherit" });
}
