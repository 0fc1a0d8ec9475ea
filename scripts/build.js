// Builds dist/esm and dist/cjs from one set of sources: esbuild writes the code, tsc the declarations.
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleCommandLine } from "./bundle-cli.js";
import { bundleParser } from "./bundle-parser.js";

process.chdir(join(import.meta.dirname, ".."));

const sources = ["src", "bindings"]
  .filter((folder) => existsSync(folder))
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`.replaceAll("\\", "/")),
  )
  .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"));
// Nothing can `require` the command line, so it is built as ESM only.
const isCommandLine = (file) => /^src\/(cli|check|migrate|setup|tidy|write)\//.test(file);

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const declarations = spawnSync(
  process.execPath,
  [tsc, "--emitDeclarationOnly", "--incremental", ...process.argv.slice(2)],
  { stdio: "inherit" },
);
if (declarations.status !== 0) process.exit(1);

rmSync("dist", { recursive: true, force: true });
const common = { outbase: ".", platform: "node", target: "node20.19", logLevel: "warning" };
const commonJs = {
  ...common,
  format: "cjs",
  outdir: "dist/cjs",
  define: { "import.meta.filename": "__filename", "import.meta.dirname": "__dirname" },
  logOverride: { "empty-import-meta": "error" },
};
await Promise.all([
  build({ ...common, entryPoints: sources, format: "esm", outdir: "dist/esm" }),
  build({ ...commonJs, entryPoints: sources.filter((file) => !isCommandLine(file)) }),
]);
// ts-patch and the cache load the compiler from here. As one file it loads sooner, and its calls pass through no getters.
await build({ ...commonJs, entryPoints: ["src/compiler/index.ts"], bundle: true, packages: "external" });
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');

for (const file of sources.filter((source) => !isCommandLine(source))) {
  const declaration = file.replace(/\.ts$/, ".d.ts");
  for (const format of ["esm", "cjs"]) cpSync(`build/types/${declaration}`, `dist/${format}/${declaration}`);
}

// In a CommonJS configuration file, `require("policybind/webpack")` is the plugin itself.
for (const host of ["vite", "rollup", "rolldown", "esbuild", "webpack"]) {
  const file = `dist/cjs/src/hosts/${host}`;
  appendFileSync(`${file}.js`, "module.exports = module.exports.default;\nmodule.exports.default = module.exports;\n");
  const types = readFileSync(`${file}.d.ts`, "utf8").replace("export default function", "declare function");
  const exported = "declare namespace policybind {\n  export { policybind as default };\n}\nexport = policybind;\n";
  writeFileSync(`${file}.d.ts`, types + exported);
}

// attw takes esbuild's `module.exports =`, beside a lone default export, for a second export that the types lack.
for (const source of sources.filter((file) => /^bindings\/[^/]+\/(normal|mock)\.ts$/.test(file))) {
  const file = `dist/cjs/${source.replace(/ts$/, "js")}`;
  const loneDefault = /^__export\(\w+, \{\n {2}default: (.*)\n\}\);\nmodule\.exports = .*$/m;
  const defined = `Object.defineProperty(exports, "__esModule", { value: true });
Object.defineProperty(exports, "default", { enumerable: true, get: $1 });`;
  writeFileSync(file, readFileSync(file, "utf8").replace(loneDefault, defined));
}

await bundleParser(
  ["dist/esm/src/source", "dist/esm/src/compiler", "dist/esm/src/hosts/cache"],
  "dist/typescript-parser.cjs",
);
await bundleCommandLine("dist/esm/src/cli/main.js");
chmodSync("dist/esm/src/cli/main.js", 0o755);

// ts-patch looks for its plugins in node_modules only, and our tests and examples are built with ours.
if (!existsSync("node_modules/policybind"))
  symlinkSync(process.platform === "win32" ? process.cwd() : "..", "node_modules/policybind", "junction");
