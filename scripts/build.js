// Builds dist/esm and dist/cjs from one set of sources: Rolldown bundles the entries, and tsc writes the declarations.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, isAbsolute, join } from "node:path";
import { rolldown } from "rolldown";
import { bundleParser } from "./bundle-parser.js";
import { commandLine, plugins, publicEntries } from "./entries.js";

process.chdir(join(import.meta.dirname, ".."));

const sources = new Map(
  ["src", "bindings"]
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"))
    .sort()
    .map((file) => [file.replaceAll("\\", "/").slice(0, -3), readFileSync(file, "utf8")]),
);
const textsIn = (folders) => [...sources].flatMap(([module, text]) => (folders.test(module) ? text : []));

/** The modules that `builtFile` is asked for. */
function loadedByPath(format) {
  const calls = [
    ...textsIn(/^src/)
      .join()
      .matchAll(/\bbuiltFile\(\s*"([^"]+)",\s*(?:"(\w+)")?/g),
  ];
  return calls.flatMap(([, module, wanted = format]) => (wanted === format ? `src/${module}` : []));
}

async function bundle(modules, format) {
  const build = await rolldown({
    input: Object.fromEntries(modules.map((module) => [module, `${module}.ts`])),
    platform: "node",
    external: (specifier) =>
      !specifier.startsWith(".") && !isAbsolute(specifier) && !/^(?:src|bindings)\//.test(specifier),
    transform: { target: "node20.19" },
    experimental: { attachDebugInfo: "none" },
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
    onLog: (level, log, handle) => handle(level === "warn" ? "error" : level, log),
  });
  await build.write({
    dir: `dist/${format}`,
    format,
    exports: "named",
    esModule: true,
    strict: true,
    keepNames: true,
    minifyInternalExports: false,
    comments: false,
    chunkFileNames: "chunks/[name]-[hash].js",
  });
}

/** In a CommonJS configuration file, `require("policybind/webpack")` is the plugin itself. */
function writeRequirable(module) {
  const from = `./${basename(module)}.js`;
  const code = `module.exports = require("${from}").default;\nmodule.exports.default = module.exports;\n`;
  const types = `import plugin from "${from}";\ndeclare const self: typeof plugin & { default: typeof plugin };\nexport = self;\n`;
  writeFileSync(`dist/cjs/${module}.require.js`, code);
  writeFileSync(`dist/cjs/${module}.require.d.ts`, types);
}

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const flags = ["--emitDeclarationOnly", "--incremental", ...process.argv.slice(2)];
if (spawnSync(process.execPath, [tsc, ...flags], { stdio: "inherit" }).status !== 0) process.exit(1);

rmSync("dist", { recursive: true, force: true });
// tsup inlines the declarations that a policy imports only if they have their JavaScript beside them.
const entries = [...Object.values(publicEntries), "bindings/fs/names"];
// These share no code. They end up in production, or the compiler reads what they forward to, or, for the seal, every
// test process loads them first. The compiler's bytecode is cached as one script.
const isAlone = (module) => /^src\/(?:seal\/|compiler\/)?index$|\/(?:normal|policy|names)$/.test(module);
const shared = entries.filter((module) => !isAlone(module));
await Promise.all([
  ...["esm", "cjs"].flatMap((format) => [
    ...[...new Set([...entries, ...loadedByPath(format)])].filter(isAlone).map((module) => bundle([module], format)),
    bundle(
      [...shared, ...loadedByPath(format).filter((module) => !module.startsWith("src/cli/") && !isAlone(module))],
      format,
    ),
  ]),
  ...[commandLine, ...loadedByPath("esm").filter((module) => module.startsWith("src/cli/"))].map((module) =>
    bundle([module], "esm"),
  ),
  bundle(["src/cli/program"], "cjs"),
]);
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
plugins.forEach(writeRequirable);
chmodSync(`dist/esm/${commandLine}.js`, 0o755);

// Only the command line uses these.
const hasNoTypes = /^src\/(?:cli|check|migrate|setup|tidy|write)\//;
for (const module of [...sources.keys()].filter((one) => !hasNoTypes.test(one))) {
  for (const format of ["esm", "cjs"]) cpSync(`build/types/${module}.d.ts`, `dist/${format}/${module}.d.ts`);
}

const compiler = textsIn(/^src\/(?:source|compiler|hosts\/(?:cache|shared\/resolve))/);
await bundleParser(compiler, "dist/typescript-parser.cjs");
// Caches are keyed on this.
const build = createHash("sha256").update(textsIn(/^src\/(?:source|compiler|hosts)\//).join("\0"));
writeFileSync("dist/build-id", build.update(readFileSync("package.json")).digest("hex"));

// ts-patch looks for its plugins in node_modules only, and our tests and examples are built with ours.
if (!existsSync("node_modules/policybind"))
  symlinkSync(process.platform === "win32" ? process.cwd() : "..", "node_modules/policybind", "junction");
