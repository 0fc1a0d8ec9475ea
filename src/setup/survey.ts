import { findUp } from "../source/find-up.js";
import type { Draft } from "./draft.js";
import { isRecord, JsonFile } from "./json-file.js";

export type Runner = "vitest" | "jest" | "policybind";

/** What the project uses today. */
export interface Survey {
  /** The folder of package.json, where scripts run. */
  readonly folder: string;
  readonly manifest: JsonFile;
  readonly scripts: ReadonlyMap<string, string>;
  readonly typeScript: Version | undefined;
  /** `policybind test` runs uvu and node:test files. */
  readonly runner: Runner;
  /** Whether package.json names a package, in any list of dependencies. */
  declares(name: string): boolean;
  isInstalled(name: string): boolean;
}

export interface Version {
  readonly major: number;
  readonly minor: number;
}

/** Matches `tool` where a script runs it, and not where it is an argument or part of a longer name. */
export const commandPattern = (tool: string): RegExp =>
  new RegExp(
    String.raw`(?<=(?:^|[&|;("']|\b(?:npx|exec|yarn|pnpm|c8|nyc|cross-env)\s|\b\w+=\S*\s)\s*)(?:${tool})(?=$|[\s&|;)"'])`,
    "g",
  );

export const runs = (script: string | undefined, tool: string): boolean => commandPattern(tool).test(script ?? "");

function parseVersion(text: unknown): Version | undefined {
  const [, major, minor] = /^(?:npm:typescript@)?[\^~=v]?(\d+)(?:\.(\d+))?/.exec(String(text)) ?? [];
  return major === undefined ? undefined : { major: Number(major), minor: Number(minor ?? 0) };
}

export function surveyProject(draft: Draft, folder: string): Survey {
  const manifest = new JsonFile(draft, `${folder}/package.json`);
  manifest.validate();
  const rangeOf = (name: string): unknown =>
    ["devDependencies", "dependencies", "peerDependencies"].map((list) => manifest.get(list, name)).find(Boolean);
  const installed = (name: string): string | undefined => findUp(`node_modules/${name}/package.json`, folder);
  const listed = manifest.get("scripts");
  const scripts = new Map(Object.entries(isRecord(listed) ? listed : {}).map(([name, run]) => [name, String(run)]));

  const declared = parseVersion(rangeOf("typescript"));
  const path = installed("typescript");
  const actual = parseVersion(path && new JsonFile(draft, path).get("version"));
  // Until the project's own is installed, the copy that policybind depends on may be in its place.
  const typeScript = declared && declared.major !== actual?.major ? declared : actual;

  const test = scripts.get("test") ?? "";
  const known = ["vitest", "jest"] as const;
  const runner =
    known.find((name) => new RegExp(`\\b${name}\\b`).test(test)) ??
    (/\buvu\b|--test\b|\bpolicybind test\b/.test(test) ? undefined : known.find(rangeOf)) ??
    "policybind";
  return {
    folder,
    manifest,
    scripts,
    typeScript,
    runner,
    declares: (name) => rangeOf(name) !== undefined,
    isInstalled: (name) => installed(name) !== undefined,
  };
}
