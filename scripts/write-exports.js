// Writes package.json's `exports` and `typesVersions` from entries.js. With --check, only says whether they are current.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { plugins, publicEntries } from "./entries.js";

const path = join(import.meta.dirname, "../package.json");
const current = readFileSync(path, "utf8");
const manifest = JSON.parse(current);
const entries = Object.entries(publicEntries);
const built = (format, module) => {
  const file = `./dist/${format}/${module}${format === "cjs" && plugins.includes(module) ? ".require" : ""}`;
  return { types: `${file}.d.ts`, default: `${file}.js` };
};

manifest.exports = Object.fromEntries([
  ...entries.map(([subpath, module]) => [subpath, { import: built("esm", module), require: built("cjs", module) }]),
  ["./package.json", "./package.json"],
]);
// For `moduleResolution: node10`, which does not read `exports`.
manifest.typesVersions = {
  "*": Object.fromEntries(
    entries
      .filter(([subpath]) => subpath !== ".")
      .map(([subpath, module]) => [subpath.slice(2), [built("cjs", module).types]]),
  ),
};

const text = `${JSON.stringify(manifest, null, 2)}\n`;
if (!process.argv.includes("--check")) writeFileSync(path, text);
else if (text !== current) {
  console.error("package.json's exports are out of date. Run: node scripts/write-exports.js");
  process.exitCode = 1;
}
