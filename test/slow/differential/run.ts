import { createRequire } from "node:module";
import { posix } from "node:path";
import * as vm from "node:vm";
import { transform } from "esbuild";
import { Compiler, formatDiagnostic } from "../../../src/compiler/index.js";
import { Project, root, tsconfig } from "../../support/project.js";
import type { Program } from "./program.js";

const require = createRequire(import.meta.url);
// Programs are compiled from memory, but `select` is checked against the files that the tsconfig finds on disk.
const { folder } = new Project(
  Object.fromEntries(["a", "b", "c"].map((name) => [`bindings/${name}/policy.ts`, ""])),
).link();
const overlay = new Map<string, string>();
const compiler = new Compiler({
  project: `${folder}/tsconfig.json`,
  typescript: require(`${root}/dist/typescript-parser.cjs`),
  overlay,
  program: { has: () => true },
});

/** Runs `start` with fresh globals, and gives what it logged. */
async function logOf(start: () => unknown): Promise<string[]> {
  const lines: string[] = [];
  const log = (...values: unknown[]) =>
    lines.push(
      JSON.stringify(values, (_, value) => (value === undefined || Number.isNaN(value) ? String(value) : value)),
    );
  const send = function (this: { id?: string } | undefined, ...args: unknown[]) {
    return log("probe.send", this?.id, args);
  };
  Object.assign(globalThis, { log, probe: { id: "probe", count: 0, send } });
  process.env.PROBE = "unchanged";
  Error.stackTraceLimit = 10;
  Date.parse = (...args) => log("Date.parse", args);
  globalThis.structuredClone = (...args) => log("structuredClone", args) as never;
  try {
    await start();
  } catch (error) {
    lines.push(`threw ${(error as Error).stack}`);
  }
  await new Promise(setImmediate);
  return lines;
}

const imports = { "#host": { types: "./bindings/a/host.ts", default: "./src/host.js" } };

/** The bound files, or nothing if the build refuses a program that it may. */
function bind(program: Program, mode: string, type: string): Record<string, string> | undefined {
  const select =
    program.reach === "linked" ? Object.fromEntries(["a", "b", "c"].map((name) => [name, ["normal", "other"]])) : {};
  const settings = {
    "package.json": JSON.stringify({ type, imports }),
    "tsconfig.json": JSON.stringify(tsconfig({ mode, binding: "normal", select })),
  };
  overlay.clear();
  for (const [file, text] of Object.entries({ ...program.files, ...settings })) overlay.set(`${folder}/${file}`, text);
  compiler.invalidate();
  const bound: Record<string, string> = {};
  for (const [file, text] of Object.entries(program.files)) {
    const { output, diagnostics } = compiler.compile(`${folder}/${file}`, text);
    if (program.mayBeRefused && diagnostics.some(({ code }) => code === "PB2015" || code === "PB2016"))
      return undefined;
    if (diagnostics.length > 0) throw new Error(diagnostics.map((one) => formatDiagnostic(one, folder)).join("\n"));
    bound[file] = output?.code ?? text;
  }
  return bound;
}

const stripped = new Map<string, Promise<string>>();

async function stripTypes(files: Record<string, string>, format: "esm" | "cjs"): Promise<Record<string, string>> {
  if (stripped.size > 2000) stripped.clear();
  const strip = (text: string) => {
    const options = {
      loader: "ts",
      format,
      keepNames: false,
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: true } },
    } as const;
    if (!stripped.has(format + text))
      stripped.set(
        format + text,
        transform(text, options).then(({ code }) => `"use strict";${code}`),
      );
    return stripped.get(format + text)!;
  };
  return Object.fromEntries(
    await Promise.all(Object.entries(files).map(async ([file, text]) => [file, await strip(text)])),
  );
}

const resolve = (specifier: string, importer: string) =>
  specifier === "#host" ? "src/host.ts" : posix.join(posix.dirname(importer), specifier).replace(/\.js$/, ".ts");

function runCommonJs(files: Record<string, string>): void {
  const modules = new Map<string, { exports: object }>();
  function load(file: string): object {
    if (!modules.has(file)) {
      const module = { exports: {} };
      modules.set(file, module);
      const requireHere = (specifier: string) =>
        /^[.#]/.test(specifier) ? load(resolve(specifier, file)) : require(specifier);
      vm.compileFunction(files[file], ["module", "exports", "require"], { filename: file })(
        module,
        module.exports,
        requireHere,
      );
    }
    return modules.get(file)!.exports;
  }
  load("src/main.ts");
}

async function runModules(files: Record<string, string>): Promise<() => Promise<void>> {
  const modules = new Map<string, vm.Module>();
  function moduleOf(name: string): vm.Module {
    if (!modules.has(name) && name in files)
      modules.set(name, new vm.SourceTextModule(files[name], { identifier: name }));
    if (!modules.has(name)) {
      const exports = require(name);
      const module = new vm.SyntheticModule(Object.keys(exports), () =>
        Object.keys(exports).forEach((key) => module.setExport(key, exports[key])),
      );
      modules.set(name, module);
    }
    return modules.get(name)!;
  }
  const main = moduleOf("src/main.ts");
  await main.link((specifier, { identifier }) =>
    moduleOf(/^[.#]/.test(specifier) ? resolve(specifier, identifier) : specifier),
  );
  return () => main.evaluate();
}

/**
 * Throws unless each mode's build logs what the twin does. The length of the twin picks the module format, which saves half
 * the time. Gives the number of lines compared, and nothing for a refusal.
 */
export async function compare(program: Program): Promise<number | undefined> {
  let compared = 0;
  for (const mode of program.reach === "objects" ? ["test"] : ["production", "test"]) {
    const expected = await logOf(() =>
      vm.compileFunction(`"use strict";${program.twin}`, ["require", "isTest"])(require, mode === "test"),
    );
    const bound = bind(program, mode, program.twin.length % 2 ? "module" : "commonjs");
    if (!bound) return undefined;
    if (
      mode === "production" &&
      Object.values(bound).some((code) => /^(?!(?:im|ex)port type).*"policybind/m.test(code))
    ) {
      throw new Error("The production build imports policybind.");
    }
    const format = program.twin.length % 4 < 2 === (mode === "test") ? "esm" : "cjs";
    const files = await stripTypes(bound, format);
    const actual = await logOf(format === "esm" ? await runModules(files) : () => runCommonJs(files));
    const at = [...expected, "the end"].findIndex((line, index) => line !== (actual[index] ?? "the end"));
    if (at >= 0)
      throw new Error(`${mode}, ${format}, line ${at}:\n  expected ${expected[at]}\n  got      ${actual[at]}`);
    compared += actual.length;
  }
  return compared;
}
