import { readdirSync, readFileSync } from "node:fs";
import type ts from "typescript";
import { decodeSource, orNothing } from "../source/files.js";
import { findUp } from "../source/find-up.js";
import { folderOf } from "../source/paths.js";
import { hasLinter } from "../tidy/index.js";

interface Fields {
  readonly scripts?: Record<string, string>;
  readonly [key: string]: unknown;
}

const textAt = (path: string): string => orNothing(() => decodeSource(readFileSync(path))) ?? "";

/** The package that a tsconfig belongs to, and what its package.json says of it. */
export class Manifest {
  readonly folder: string;
  readonly fields: Fields;
  readonly hasLinter: boolean;

  constructor(configPath: string) {
    const path = findUp("package.json", folderOf(configPath));
    this.folder = folderOf(path ?? configPath);
    this.fields = (path && orNothing(() => JSON.parse(textAt(path)) as Fields | null)) || {};
    this.hasLinter = hasLinter(this.folder);
  }

  /** The scripts, and the tools' configuration files beside package.json. */
  get #tooling(): string {
    const names = readdirSync(this.folder).filter((name) => /^tsconfig.*\.json$|\.config\.[cm]?[jt]s$/.test(name));
    const { scripts, tsup } = this.fields;
    return [JSON.stringify([scripts, tsup]), ...names.map((name) => textAt(`${this.folder}/${name}`))].join("\n");
  }

  /** Whether others compile against this package's declarations. `declaration` alone is in many applications too. */
  publishesTypes(options: ts.CompilerOptions): boolean {
    const { types, typings, typesVersions, exports, files, publishConfig, version } = this.fields;
    const entries = JSON.stringify([types, typings, typesVersions, exports, publishConfig]);
    if (/\.d\.[cm]?ts"/.test(entries)) return true;
    if (this.fields.private) return false;
    if (types ?? typings) return true;
    const writesTypes =
      (options.declaration ?? options.composite) ||
      /--(?:experimental-)?dts\b|--declaration\b|^(?!\s*\/[/*]).*\b(?:dts|declaration)"?\s*(?::\s*(?:true|\{)|\()/im.test(
        this.#tooling,
      );
    return Boolean(writesTypes && (version ?? exports ?? files));
  }

  get hasProjectReferences(): boolean {
    return /^\s*"references"\s*:/m.test(this.#tooling);
  }

  /** Whether the package is also built for something other than Node. */
  get targetsOtherPlatforms(): boolean {
    const { browser, browserslist, exports, imports, unpkg, jsdelivr } = this.fields;
    const conditions = /"(?:browser|worker|workerd|edge-light|react-native|node)":/;
    return Boolean(browser ?? browserslist ?? unpkg ?? jsdelivr) || conditions.test(JSON.stringify([exports, imports]));
  }

  /** The comments that keep a whole file out of the project's coverage, for each tool that it measures with. */
  get coverageExemptions(): string[] {
    const { scripts, devDependencies, dependencies } = this.fields;
    const text = JSON.stringify([scripts, devDependencies, dependencies]);
    const tooling = this.#tooling + JSON.stringify(this.fields.jest ?? "");
    const hasJestCoverage = /\bjest\b/.test(text) && /coverage/i.test(tooling);
    const comments: [isUsed: boolean, comment: string][] = [
      // Vitest strips other comments before it looks.
      [/coverage-istanbul/.test(text), "istanbul ignore file -- @preserve"],
      [/\bnyc\b/.test(text) || hasJestCoverage, "istanbul ignore file"],
      [/coverage-v8/.test(text), "v8 ignore start -- @preserve"],
      [/\bc8\b|"tap"/.test(text) || (hasJestCoverage && /coverageProvider\W+v8/.test(tooling)), "c8 ignore start"],
      [/test-coverage/.test(text), "node:coverage disable"],
    ];
    return comments.flatMap(([isUsed, comment]) => (isUsed ? `/* ${comment} */` : []));
  }
}
