import { posix } from "node:path";
import type ts from "typescript";
import { isOwnEntry, readProject, transformName, type Mode, type Project } from "../compiler/inspect.js";
import { Files } from "../source/files.js";
import { folderOf, forwardSlashes } from "../source/paths.js";
import type { Draft } from "./draft.js";
import { JsonFile } from "./json-file.js";

export const entryFor = (mode: Mode): object => ({ transform: transformName, transformProgram: true, mode });

export const isWithin = (folder: string, path: string): boolean => `${path}/`.startsWith(`${folder}/`);

/** Matches the paths and patterns that stand for tests. */
export const testPattern = /(?:^|\/)(?:tests?|specs?|__tests__)(?:\/|$)|[.*](?:test|spec)\.[^/]*$/;

/** A tsconfig that exists: its values with all that it inherits, as they are on disk, and the file to edit. */
export class Tsconfig {
  readonly folder: string;
  readonly json: JsonFile;
  readonly project: Project;
  readonly options: ts.CompilerOptions;

  constructor(
    draft: Draft,
    readonly path: string,
  ) {
    this.folder = folderOf(path);
    this.json = new JsonFile(draft, path);
    this.project = readProject(draft.ts, new Files(), path);
    this.options = this.project.parsed.options;
    draft.diagnostics.push(...this.project.diagnostics);
  }

  relative(path: string): string {
    return posix.relative(this.folder, path) || ".";
  }

  /** A list of paths, relative to this file. */
  list(key: "files" | "include" | "exclude"): string[] | undefined {
    const list = (this.project.parsed.raw as Record<string, unknown>)[key];
    return Array.isArray(list) ? list.map(String) : undefined;
  }

  get include(): string[] {
    return this.list("include") ?? (this.list("files") ? [] : ["."]);
  }

  /** TypeScript leaves out the output folders only while there is no `exclude`. */
  get exclude(): string[] {
    const outputs = [this.options.outDir, this.options.declarationDir].filter((folder) => folder !== undefined);
    const covered = outputs.filter((folder) => folder !== this.folder && this.covers(folder));
    return this.list("exclude") ?? covered.map((folder) => this.relative(folder));
  }

  /** The folder that each pattern of `include` reaches into, to any depth. */
  get includedFolders(): string[] {
    return this.include
      .map((pattern) => forwardSlashes(pattern).replace("${configDir}", "."))
      .map((pattern) => pattern.replace(/(?:^|\/)\*\*\/\*(?:\.ts)?$/, ""))
      .filter((pattern) => !/[*?]|\.[cm]?[jt]s(?:x|on)?$/.test(pattern))
      .map((pattern) => posix.join(this.folder, pattern).replace(/\/$/, ""));
  }

  covers(folder: string): boolean {
    return this.includedFolders.some((included) => isWithin(included, folder));
  }

  get references(): readonly ts.ProjectReference[] {
    return this.project.parsed.projectReferences ?? [];
  }

  /** It has no files of its own, only references. */
  get isSolution(): boolean {
    return this.references.length > 0 && this.project.parsed.fileNames.length === 0;
  }

  get otherPlugins(): unknown[] {
    const plugins: unknown = this.options.plugins;
    return Array.isArray(plugins) ? plugins.filter((plugin) => !isOwnEntry(plugin)) : [];
  }

  addEntry(mode: Mode): void {
    this.json.append(["compilerOptions", "plugins"], [entryFor(mode)], this.otherPlugins);
    this.json.note(`added the policybind entry, in ${mode} mode`);
  }

  addPaths(key: "include" | "exclude", paths: readonly string[]): void {
    this.json.append([key], paths, this[key]);
    if (paths.length > 0) this.json.note(`${key}s ${paths.join(", ")}`);
  }
}
