import { readdirSync, readFileSync, statSync } from "node:fs";
import { Analysis, Compiler, type Workspace } from "../compiler/inspect.js";
import { isTestFile } from "../source/test-files.js";
import type { Diagnostic } from "../source/diagnostic.js";
import { Trail } from "../source/files.js";
import { absolutePath, extensionOf, isDeclarationFile, withoutExtension } from "../source/paths.js";
import type { TypeScript } from "../source/typescript.js";
import { survivesDecoding } from "./encoding.js";
import { Manifest } from "./manifest.js";
import { findPatches, type Patches } from "./patches.js";
import { problem, Refusal } from "./problems.js";
import { Programs, type Overlay } from "./programs.js";

const rewired = {
  reason: "a test replaces its imports, and would no longer reach them",
  advice: "Name the file to migrate it anyway, and hand that test a fake.",
};

export const aTest = {
  reason: "it is a test, which may need the real thing",
  advice: "To migrate it anyway, name the file.",
};

/** The project before the migration. A file in it is the compiler's `Analysis`, so that names resolve as in a build. */
export class Codebase {
  readonly ts: TypeScript;
  readonly workspace: Workspace;
  readonly programs: Programs;
  readonly manifest: Manifest;
  #found: Patches | undefined;

  /** `configuration` has the configuration files that are yet to be written. */
  constructor(
    readonly configPath: string,
    readonly configuration: Overlay,
  ) {
    this.workspace = new Compiler({ project: configPath, overlay: configuration }).workspace;
    this.ts = this.workspace.ts;
    const { diagnostics } = this.workspace.solution;
    if (diagnostics.length > 0) throw new Refusal(diagnostics);
    this.programs = new Programs(this.workspace);
    this.manifest = new Manifest(configPath);
  }

  file(path: string): Analysis | undefined {
    const text = this.workspace.files.read(path, new Trail());
    return text === undefined ? undefined : new Analysis(this.workspace, path, text);
  }

  /** Whether a test may replace something of this name, and so depend on how the code reaches it. */
  mayBePatched(name: string): boolean {
    return this.#patches.words.has(name);
  }

  get #patches(): Patches {
    return (this.#found ??= findPatches(this.ts, this.manifest.folder));
  }

  realPath(path: string): string {
    return this.workspace.files.realPath(absolutePath(path));
  }

  /** The files under `paths` that can be migrated, and why the others cannot. */
  select(paths: readonly string[]): { files: Analysis[]; skipped: Diagnostic[] } {
    const files: Analysis[] = [];
    const skipped: Diagnostic[] = [];
    const named = paths.map((given) => this.realPath(given));
    const isTest = (path: string): boolean =>
      !named.includes(path) &&
      named.some((one) => path.startsWith(`${one}/`) && isTestFile(path.slice(one.length + 1)));
    const isRewired = (path: string): boolean =>
      !named.includes(path) && this.#patches.rewired.has(withoutExtension(path));
    for (const path of [...new Set(paths.flatMap((given) => this.#sourcesAt(given)))].sort()) {
      const file = this.file(path);
      if (file && file.isBesidePolicy(path)) continue;
      const obstacle = isTest(path) ? aTest : isRewired(path) ? rewired : this.#obstacleIn(path);
      if (obstacle) skipped.push(problem("skippedFile", path, obstacle));
      else files.push(file!);
    }
    return { files, skipped };
  }

  #sourcesAt(given: string): string[] {
    const path = this.realPath(given);
    const refuse = (reason: string): Refusal =>
      new Refusal([problem("noFiles", this.configPath, { path: given, problem: reason })]);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw refuse("does not exist");
    const { outDir } = this.programs.options;
    const under = (folder: string): string[] =>
      readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
        const inner = `${folder}/${entry.name}`;
        if (!entry.isDirectory()) return [this.realPath(inner)];
        return entry.name === "node_modules" || entry.name.startsWith(".") || inner === outDir ? [] : under(inner);
      });
    const sources = (stats.isDirectory() ? under(path) : [path]).filter(
      (one) => extensionOf(one) && !isDeclarationFile(one),
    );
    if (!sources.some((one) => this.programs.before.getSourceFile(one))) throw refuse("has no source of this tsconfig");
    return sources;
  }

  #obstacleIn(path: string): { reason: string; advice: string } | undefined {
    const { before } = this.programs;
    const source = before.getSourceFile(path);
    if (!extensionOf(path).includes("ts")) {
      return { reason: "it is JavaScript, which has no type parameters", advice: "Convert it to TypeScript." };
    }
    if (!source) return { reason: "it is not part of this tsconfig", advice: "Migrate it with its own, using -p." };
    if (before.getSyntacticDiagnostics(source).length > 0) {
      return { reason: "it has a syntax error", advice: "Correct it, and migrate again." };
    }
    if (!this.ts.isExternalModule(source)) {
      return { reason: "it is a script, and an import would hide its globals", advice: "Add `export {}` to it." };
    }
    if (!survivesDecoding(readFileSync(path))) {
      return { reason: "it is neither UTF-8 nor UTF-16", advice: "Save it as UTF-8, and migrate again." };
    }
    return undefined;
  }
}
