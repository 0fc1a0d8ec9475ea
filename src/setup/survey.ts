import { existsSync } from "node:fs";
import { posix } from "node:path";
import { findUp } from "../source/find-up.js";
import { folderOf, isDeclarationFile } from "../source/paths.js";
import { isTestFile } from "../source/test-files.js";
import type { Draft } from "./draft.js";
import { JsonFile } from "./edit/json-file.js";
import { Scripts } from "./scripts/scripts.js";

/** What a package uses today. */
export interface Survey {
  /** The folder of package.json, where scripts run. */
  readonly folder: string;
  readonly manifest: JsonFile;
  readonly scripts: Scripts;
  /** The test files and their helpers, in TypeScript or JavaScript. */
  readonly testFiles: readonly string[];
  /** Whether package.json names a package, in any list of dependencies. */
  declares(name: string): boolean;
  isInstalled(name: string): boolean;
  versionOf(name: string): Version | undefined;
  /** Whether a script runs one of these programs. */
  runs(...tools: string[]): boolean;
  relative(path: string): string;
}

export interface Version {
  readonly major: number;
  readonly minor: number;
}

function parseVersion(text: unknown): Version | undefined {
  const [, major, minor] = /^(?:npm:[\w-]+@)?[\^~=v]?(\d+)(?:\.(\d+))?/.exec(String(text)) ?? [];
  return major === undefined ? undefined : { major: Number(major), minor: Number(minor ?? 0) };
}

function testFilesIn({ ts }: Draft, folder: string): string[] {
  const extensions = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];
  const files = ts.sys.readDirectory(folder, extensions, ["**/dist", "**/dist-*", "build", "test-build", "coverage"]);
  const isNested = (path: string): boolean =>
    path.length > folder.length && (existsSync(`${path}/package.json`) || isNested(folderOf(path)));
  return files.filter(
    (file) => !isDeclarationFile(file) && isTestFile(posix.relative(folder, file)) && !isNested(folderOf(file)),
  );
}

export function surveyPackage(draft: Draft, folder: string): Survey {
  const manifest = new JsonFile(draft, `${folder}/package.json`);
  manifest.validate();
  const rangeOf = (name: string): unknown =>
    ["devDependencies", "dependencies", "peerDependencies"].map((list) => manifest.get(list, name)).find(Boolean);
  const installed = (name: string): string | undefined => findUp(`node_modules/${name}/package.json`, folder);
  const scripts = new Scripts(draft, manifest);
  return {
    folder,
    manifest,
    scripts,
    testFiles: testFilesIn(draft, folder),
    declares: (name) => rangeOf(name) !== undefined,
    isInstalled: (name) => installed(name) !== undefined,
    versionOf(name) {
      const declared = parseVersion(rangeOf(name));
      const path = installed(name);
      const actual = parseVersion(path && new JsonFile(draft, path).get("version"));
      // Until the project's own is installed, the copy that policybind depends on may be in its place.
      return declared && declared.major !== actual?.major ? declared : actual;
    },
    runs: (...tools) => scripts.steps.some(({ tool }) => tools.includes(tool)),
    relative: (path) => posix.relative(folder, path),
  };
}
