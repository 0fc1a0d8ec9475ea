import { catalogue } from "../catalogue.js";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { Trail, type Files } from "../../source/files.js";
import { isDeclarationFile } from "../../source/paths.js";
import type { TypeScript } from "../../source/typescript.js";
import { readProject, type Project } from "./project.js";
import { defaultSettings, type Settings } from "./settings.js";

/** A project and all that it references, directly or not. */
export class Solution {
  readonly root: Project;
  /** The root comes first. */
  readonly projects: readonly Project[];
  readonly diagnostics: readonly Diagnostic[];
  readonly trail = new Trail();
  #sources: Map<string, string> | undefined;

  constructor(
    private readonly ts: TypeScript,
    private readonly files: Files,
    configPath: string,
    /** The host builds the root alone, and each reference is built by its own tsconfig, as with `tsc -b`. */
    readonly buildsRootOnly: boolean,
  ) {
    const projects = new Map([[configPath, readProject(ts, files, configPath)]]);
    for (const project of projects.values()) {
      this.trail.add(project.trail);
      for (const reference of project.parsed.projectReferences ?? []) {
        const path = ts.resolveProjectReferencePath(reference);
        if (!projects.has(path)) projects.set(path, readProject(ts, files, path));
      }
    }
    this.projects = [...projects.values()];
    this.root = this.projects[0]!;
    const diagnostics = this.projects.flatMap((project) => project.diagnostics);
    if (diagnostics.length === 0 && !this.projects.some((project) => project.settings)) {
      diagnostics.push(createDiagnostic(catalogue.missingEntry, this.root.locate(), {}));
    }
    this.diagnostics = diagnostics;
  }

  /** Whether any template may have copies. */
  get linksSeveral(): boolean {
    return this.projects.some(
      ({ settings }) =>
        settings?.mode === "production" && [...settings.select.values()].some(({ length }) => length > 1),
    );
  }

  /** The project whose options apply to a file. */
  ownerOf(path: string): Project {
    return this.projects.find((project) => project.fileNames.has(path)) ?? this.root;
  }

  /** The project whose entry applies to a file that this build compiles. One build has one mode, so the root's wins. */
  governorOf(path: string): Project {
    return [this.root, this.ownerOf(path), ...this.projects].find((project) => project.settings) ?? this.root;
  }

  settingsOf(path: string): Settings {
    return this.governorOf(path).settings ?? defaultSettings;
  }

  /** The source of a declaration file that a referenced project emits, or would. */
  sourceOf(declaration: string): string | undefined {
    this.#sources ??= new Map(
      this.projects.slice(1).flatMap(({ parsed }) =>
        parsed.fileNames
          .filter((source) => !isDeclarationFile(source))
          .flatMap((source) =>
            this.ts
              .getOutputFileNames(parsed, source, !this.ts.sys.useCaseSensitiveFileNames)
              .filter(isDeclarationFile)
              .map((output): [string, string] => [this.files.realPath(output), this.files.realPath(source)]),
          ),
      ),
    );
    return this.#sources.get(declaration);
  }
}
