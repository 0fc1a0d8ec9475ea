// Builds and runs the do-whatever example against this checkout.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
process.chdir(join(root, "examples/do-whatever"));

function step(title, ...args) {
  console.log(`\n== ${title}`);
  if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exit(1);
}

const tspc = join(root, "node_modules/ts-patch/bin/tspc.js");
step("Build for production: tspc", tspc);
console.log(readFileSync("dist/src/do-whatever.js", "utf8"));
step("Run it against a real lock", "dist/src/main.js");
step("Build for test: tspc -p tsconfig.test.json", tspc, "-p", "tsconfig.test.json");
step("Run the five outcomes against the mock", "build/test/mock.test.js");
