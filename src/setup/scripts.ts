import { existsSync } from "node:fs";
import { posix } from "node:path";
import { createDiagnostic } from "../source/diagnostic.js";
import { folderOf } from "../source/paths.js";
import { catalogue } from "./catalogue.js";
import type { Draft } from "./draft.js";
import type { Production } from "./production.js";
import { commandPattern, runs, type Survey } from "./survey.js";
import type { Tests } from "./tests.js";
import type { ConfigNames } from "./tools.js";

/** A path as one word of a script. Double quotes are the only kind that both sh and cmd know. */
const word = (path: string): string =>
  /^[\w@./-]+$/.test(path) ? path.replace(/^-/, "./-") : `"${path.replace(/["$`\\]/g, "\\$&")}"`;

/** Adds to package.json's scripts. The only change to a script that is there is `tspc` for `tsc`. */
export class Scripts {
  constructor(
    private readonly draft: Draft,
    private readonly survey: Survey,
    private readonly names: ConfigNames,
  ) {}

  #has(pattern: RegExp): boolean {
    return [...this.survey.scripts.values()].some((script) => pattern.test(script));
  }

  #add(name: string, command: string): string {
    const { manifest, scripts } = this.survey;
    const isFree = (key: string): boolean => /^$|no test specified/.test(scripts.get(key) ?? "");
    const key = isFree(name) ? name : `${name}:policybind`;
    if (!isFree(key)) return key;
    manifest.set(["scripts", key], command);
    manifest.note(`added the script ${key}: ${command}`);
    return key;
  }

  #warn(script: string, reason: string, advice: string): void {
    const position = this.survey.manifest.locate("scripts", script);
    this.draft.diagnostics.push(createDiagnostic(catalogue.unboundScript, position, { script, reason, advice }));
  }

  #projectOption(kind: keyof ConfigNames): string {
    const usual = kind === "test" ? "tsconfig.test.json" : "tsconfig.json";
    return this.names[kind] === usual ? "" : ` -p ${word(this.names[kind])}`;
  }

  #usePatchedCompiler(names: readonly string[]): void {
    const { manifest, scripts } = this.survey;
    if (this.#has(/\bts-patch install\b/)) return;
    for (const name of names) {
      manifest.set(["scripts", name], scripts.get(name)!.replace(commandPattern("tsc"), "tspc"));
      manifest.note(`the script ${name} runs tspc, which is tsc with plugins`);
    }
    if (this.survey.declares("ts-patch")) return;
    manifest.set(["devDependencies", "ts-patch"], "^3.3.0");
    manifest.note("added ts-patch to devDependencies");
    this.draft.notes.push("Run `npm install`, or your package manager's equivalent, to get ts-patch.");
  }

  #entryOf({ members, path }: Production): string {
    const { folder } = this.survey;
    const home = members[0]?.folder ?? folderOf(path);
    const candidates = ["src/main", "src/index", "src/cli", "src/server", "src/app", "main", "index"].flatMap((name) =>
      [".ts", ".mts", ".tsx"].map((extension) => `${home}/${name}${extension}`),
    );
    const found = candidates.find((candidate) => existsSync(candidate));
    const entry = posix.relative(folder, found ?? candidates[0]!);
    if (!found) this.draft.notes.push(`The build script starts from ${entry}: write that file, or name another.`);
    return entry;
  }

  addBuild(production: Production, hasBundler: boolean): void {
    const { scripts, typeScript, folder } = this.survey;
    const emits = production.members.some(({ options }) => !options.noEmit && !options.emitDeclarationOnly);
    const emitsWith = (script: string, tool: string): boolean =>
      emits && runs(script, tool) && !/--(?:noEmit|emitDeclarationOnly)\b/.test(script);
    const compiling = [...scripts].filter(([, script]) => emitsWith(script, "tsc")).map(([name]) => name);
    const { major = 7, minor = 0 } = typeScript ?? {};
    const canPatch = major === 6 || (major === 5 && minor >= 9);
    if (canPatch && compiling.length > 0) return this.#usePatchedCompiler(compiling);
    if (hasBundler || this.#has(/\bpolicybind(?: build\b|\/esbuild)/) || (canPatch && this.#has(/\btspc\b/))) return;

    const outDir = posix.relative(folder, production.members[0]?.options.outDir ?? `${folder}/dist`) || "dist";
    const format = this.survey.manifest.get("type") === "module" ? "" : " --format cjs";
    const options = `${this.#projectOption("production")} --outdir ${word(outDir)}${format}`;
    const added = this.#add("build", `policybind build ${word(this.#entryOf(production))}${options}`);
    if (added === "build") return;
    const isCompiler = emitsWith(scripts.get("build")!, "tsc|tsgo|tspc");
    const version = typeScript && !canPatch ? `TypeScript ${major}.${minor}` : "its compiler";
    const reason = isCompiler ? `${version} cannot be patched to run plugins` : "it does not run policybind";
    const plugins = isCompiler ? "" : ", or give your bundler a plugin such as policybind/esbuild";
    this.#warn("build", reason, `Build with \`npm run ${added}\`${plugins}.`);
  }

  addTest({ places }: Tests): void {
    const { runner, folder } = this.survey;
    if (runner !== "policybind") {
      if (!this.#has(new RegExp(`\\b${runner}\\b`))) this.#add("test", runner === "vitest" ? "vitest run" : "jest");
      return;
    }
    if (this.#has(/\bpolicybind test\b|\btspc\b.*tsconfig\.test\.json/)) return;
    if (this.survey.scripts.get("test")?.includes("policybind/register")) return;
    const paths = places.map((place) => posix.relative(folder, place));
    const named = paths.join() === "test" ? [] : paths;
    const added = this.#add("test", ["policybind test", ...named.map(word)].join(" ") + this.#projectOption("test"));
    if (added === "test") return;
    const loader = `POLICYBIND_PROJECT=${word(this.names.test)} and \`--import policybind/register\``;
    const advice = `Run uvu and node:test files with \`npm run ${added}\`. Other runners need ${loader}.`;
    this.#warn("test", "it does not make a test build", advice);
  }

  addCheck(): void {
    if (this.#has(/\bpolicybind check\b/)) return;
    const production = this.#projectOption("production");
    this.#add("check", `policybind check${production && `${production} -p ${word(this.names.test)}`}`);
  }

  /** Scripts that run TypeScript directly need the loader. */
  noteRunners(): void {
    for (const [name, script] of this.survey.scripts) {
      if (name === "test" || !runs(script, "tsx|ts-node") || script.includes("policybind")) continue;
      this.#warn(name, "it runs TypeScript directly", "Run the file with `node --import policybind/register`.");
    }
  }
}
