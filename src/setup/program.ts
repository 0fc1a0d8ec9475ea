import { existsSync } from "node:fs";
import { isInstalled, isTypeScript } from "../source/paths.js";
import type { Production } from "./configs/production.js";
import type { Draft } from "./draft.js";
import type { Survey } from "./survey.js";

/** The sources that may come to use policies: those of the production build, without tests and tooling. */
export class Program {
  readonly files: ReadonlySet<string>;

  constructor(
    private readonly draft: Draft,
    survey: Survey,
    private readonly production: Production,
  ) {
    this.files = new Set(production.configs.flatMap((config) => config.programFiles(survey.folder)));
  }

  #read(path: string): string {
    return this.draft.ts.sys.readFile(path) ?? "";
  }

  get usesPolicies(): boolean {
    return [...this.files].some((file) => /\bfrom ["']policybind["'/]/.test(this.#read(file)));
  }

  /** Whether running `entry` can load any of it. A file that is not there yet may. */
  isReachedFrom(entry: string): boolean {
    const { ts } = this.draft;
    const options = {
      ...this.production.members[0]!.options,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowJs: true,
    };
    const seen = new Set([entry]);
    for (const file of seen) {
      if (this.files.has(file) || (!existsSync(file) && isTypeScript(file))) return true;
      for (const { fileName } of ts.preProcessFile(this.#read(file), true, true).importedFiles) {
        const found = ts.resolveModuleName(fileName, file, options, ts.sys).resolvedModule;
        if (!found || isInstalled(found.resolvedFileName)) continue;
        // The sources of another package in the workspace.
        if (found.isExternalLibraryImport && isTypeScript(found.resolvedFileName)) return true;
        seen.add(found.resolvedFileName);
      }
    }
    return false;
  }
}
