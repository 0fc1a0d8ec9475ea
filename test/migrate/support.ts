import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build, type BuildOptions } from "esbuild";
import policybind from "policybind/esbuild";
import * as assert from "uvu/assert";
import type { Remark, Report } from "../../src/migrate/report.js";
import { Project, succeeds, tsconfig, type Files } from "../support/project.js";

const testConfig = (entry: object) => ({
  extends: "./tsconfig.json",
  compilerOptions: { plugins: [{ transform: "policybind/transform", transformProgram: true, mode: "test", ...entry }] },
  include: ["src", "bindings", "test"],
  exclude: [],
});

/** The test configurations: one with the mocks, and one with the real thing. */
export const testConfigs = {
  "tsconfig.test.json": testConfig({}),
  "tsconfig.normal.json": testConfig({ binding: "normal" }),
};

export function legacyProject(files: Files, compilerOptions: object = {}): Project {
  return new Project({
    "package.json": { name: "legacy", type: "module" },
    "tsconfig.json": tsconfig({}, compilerOptions),
    ...testConfigs,
    ...files,
  }).link();
}

/** Runs `policybind migrate --write`, which must succeed. */
export function migrate(project: Project, ...args: string[]): Report {
  return JSON.parse(succeeds(project.policybind("migrate", ...args, "--write", "--json")));
}

const configs = { production: "tsconfig.json", test: "tsconfig.test.json", normal: "tsconfig.normal.json" };
/** `original` is without policybind. */
export type Build = keyof typeof configs | "original";

export async function bundle(project: Project, entry: string, how: Build, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: project.folder,
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: "node",
    format: "esm",
    packages: "external",
    logLevel: "silent",
    plugins: how === "original" ? [] : [policybind({ project: configs[how] })],
    ...options,
  });
  return outputFiles![0].text;
}

/** Bundles an entry, runs it, and gives what it printed. */
export async function run(project: Project, entry: string, how: Build, options: BuildOptions = {}): Promise<string> {
  const file = `out/${how}.${options.format === "cjs" ? "cjs" : "mjs"}`;
  project.write({ [file]: await bundle(project, entry, how, options) });
  return succeeds(project.node(file));
}

/** Runs a script in a test build. It has `assert`, and fails the test by throwing. */
export async function inTestBuild(project: Project, script: string, how: Build = "test"): Promise<void> {
  project.write({ "test/script.ts": `import assert from "node:assert/strict";\n${script}\nconsole.log("done");` });
  assert.match(await run(project, "test/script.ts", how), /done\n$/);
}

/** Every file but those installed or built, byte for byte. */
export function snapshot(folder: string): Record<string, string> {
  const under = (inner: string): string[] =>
    readdirSync(inner, { withFileTypes: true })
      .filter(({ name }) => !/^(node_modules|out|dist|build|coverage)$/.test(name))
      .flatMap((entry) => (entry.isDirectory() ? under(join(inner, entry.name)) : join(inner, entry.name)));
  return Object.fromEntries(
    under(folder).map((path) => [relative(folder, path).replaceAll("\\", "/"), readFileSync(path, "latin1")]),
  );
}

/** `line:column code` for each remark on a file. */
export const placesIn = (remarks: readonly Remark[], file: string): string[] =>
  remarks.filter((one) => one.file === file).map(({ line, column, code }) => `${line}:${column} ${code}`);

export const apisMovedIn = (report: Report, file: string): string[] =>
  report.moved.filter((one) => one.file === file).map(({ api }) => api);

/** For set-up that several tests share. */
export function once<V>(make: () => V): () => V {
  let made: { value: V } | undefined;
  return () => (made ??= { value: make() }).value;
}

export const lines = (...all: string[]): string => `${all.join("\n")}\n`;
