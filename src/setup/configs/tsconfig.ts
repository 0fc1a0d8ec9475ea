import { posix } from "node:path";
import type ts from "typescript";
import { isOwnEntry, readProject, transformName, type Mode, type Project } from "../../compiler/inspect.js";
import { Files } from "../../source/files.js";
import { folderOf, forwardSlashes } from "../../source/paths.js";
import { isTestFile } from "../../source/test-files.js";
import type { Draft } from "../draft.js";
import { JsonFile } from "../edit/json-file.js";
import { isProgramFile, isWithin } from "../layout.js";

export const entryFor = (mode: Mode): object => ({ transform: transformName, transformProgram: true, mode });

/** A tsconfig with all that it inherits, as the draft has it at this moment, and the file to edit. */
export class Tsconfig {
  readonly folder: string;
  readonly json: JsonFile;
  readonly project: Project;
  readonly options: ts.CompilerOptions;

  constructor(
    private readonly draft: Draft,
    readonly path: string,
  ) {
    this.folder = folderOf(path);
    this.json = new JsonFile(draft, path);
    const overlay = new Map(draft.changes.map((change) => [change.path, change.newText]));
    this.project = readProject(draft.ts, new Files(overlay), path);
    this.options = this.project.parsed.options;
  }

  /** Reports what is wrong with it. */
  validated(): this {
    this.draft.diagnostics.push(...this.project.diagnostics);
    return this;
  }

  /** The same file, with the edits made since, also to those that it extends. */
  reread(): Tsconfig {
    return new Tsconfig(this.draft, this.path);
  }

  relative(path: string): string {
    return posix.relative(this.folder, path) || ".";
  }

  get files(): readonly string[] {
    return this.project.parsed.fileNames;
  }

  programFiles(packageFolder: string): string[] {
    return this.files.filter((file) => isProgramFile(posix.relative(packageFolder, file)));
  }

  testFiles(packageFolder: string): string[] {
    return this.files.filter((file) => isTestFile(posix.relative(packageFolder, file)));
  }

  /** A list of paths, relative to this file. */
  list(key: "files" | "include" | "exclude"): string[] | undefined {
    const list = (this.project.parsed.raw as Record<string, unknown>)[key];
    return Array.isArray(list) ? list.map((one) => String(one).replace("${configDir}", ".")) : undefined;
  }

  get include(): string[] {
    return this.list("include") ?? (this.list("files") ? [] : ["."]);
  }

  get outputFolders(): string[] {
    return [this.options.outDir, this.options.declarationDir].flatMap((one) => (one && one !== this.folder ? one : []));
  }

  /** TypeScript leaves out the output folders only while there is no `exclude`. */
  get exclude(): string[] {
    return (
      this.list("exclude") ?? this.outputFolders.filter((one) => this.covers(one)).map((one) => this.relative(one))
    );
  }

  /** Whether a pattern of `include` reaches into the folder, to any depth. */
  covers(folder: string): boolean {
    return this.include
      .map((pattern) => forwardSlashes(pattern).replace(/(?:^|\/)\*\*\/\*(?:\.ts)?$/, ""))
      .filter((pattern) => !/[*?]|\.[cm]?[jt]s(?:x|on)?$/.test(pattern))
      .some((pattern) => isWithin(posix.join(this.folder, pattern).replace(/\/$/, ""), folder));
  }

  /** The paths of the tsconfigs that it references. */
  get references(): string[] {
    return (this.project.parsed.projectReferences ?? []).map(this.draft.ts.resolveProjectReferencePath);
  }

  /** It and the projects in `folder` that it references, directly or not. */
  withReferences(folder: string): Tsconfig[] {
    const all = new Map<string, Tsconfig>([[this.path, this]]);
    for (const { references } of all.values()) {
      for (const path of references) {
        if (!all.has(path) && isWithin(folder, path)) all.set(path, new Tsconfig(this.draft, path));
      }
    }
    return [...all.values()];
  }

  /** It has no files of its own, only references. */
  get isSolution(): boolean {
    return this.references.length > 0 && this.files.length === 0;
  }

  get otherPlugins(): unknown[] {
    const plugins: unknown = this.options.plugins;
    return Array.isArray(plugins) ? plugins.filter((plugin) => !isOwnEntry(plugin)) : [];
  }

  /** The keys that lead to the policybind entry, if this very file has one. */
  get entryKeys(): string[] | undefined {
    const plugins = this.json.get("compilerOptions", "plugins");
    const index = Array.isArray(plugins) ? plugins.findIndex(isOwnEntry) : -1;
    return index < 0 ? undefined : ["compilerOptions", "plugins", String(index)];
  }

  addEntry(mode: Mode): void {
    this.json.append(["compilerOptions", "plugins"], [entryFor(mode)], this.otherPlugins);
    this.json.note(`added the policybind entry, in ${mode} mode`);
  }

  addPaths(key: "include" | "exclude", paths: readonly string[]): void {
    const missing = [...new Set(paths)].filter((path) => !this[key].includes(path));
    this.json.append([key], missing, this[key]);
    if (missing.length > 0) this.json.note(`${key}s ${missing.join(", ")}`);
  }
}
