// Which tsconfigs the scripts hand to TypeScript's own compiler.
import { existsSync } from "node:fs";
import { findUp } from "../../source/find-up.js";
import type { Draft } from "../draft.js";
import { JsonFile } from "../edit/json-file.js";
import type { Step } from "../scripts/step.js";
import type { Survey } from "../survey.js";
import { Tsconfig } from "./tsconfig.js";

export interface Compilation {
  readonly step: Step;
  /** As they were before any edit. With `tsc -b`, the references too. */
  readonly configs: readonly Tsconfig[];
  /** Those of them whose output is written. */
  readonly emitted: readonly Tsconfig[];
}

export const isNestBuild = ({ tool, args }: Step): boolean =>
  tool === "nest" && /^(?:build|start)$/.test(args[0] ?? "");

/** A value of Nest's `compilerOptions`. */
export function nestOption(draft: Draft, step: Step, ...keys: string[]): unknown {
  const path = step.pathOf("-c", "--config") ?? step.resolve("nest-cli.json");
  return new JsonFile(draft, path).get("compilerOptions", ...keys);
}

const asFile = (path: string): string => (path.endsWith(".json") ? path : `${path}/tsconfig.json`);

/** TypeScript's options take any case, and `false`. */
function flagOf({ args }: Step, name: string): boolean | undefined {
  const at = args.findLastIndex((arg) => arg.toLowerCase() === name);
  return at < 0 ? undefined : args[at + 1] !== "false";
}

export const namesFiles = (step: Step): boolean => step.args.some((arg) => /\.[cm]?tsx?$/.test(arg));

function pathsOf(draft: Draft, survey: Survey, step: Step): string[] {
  if (isNestBuild(step)) {
    const named =
      nestOption(draft, step, "tsConfigPath") ?? nestOption(draft, step, "builder", "options", "configPath");
    const usual = [typeof named === "string" ? named : "tsconfig.build.json", "tsconfig.json"];
    return [step.pathOf("-p", "--path") ?? usual.map((name) => step.resolve(name)).find(existsSync) ?? []].flat();
  }
  if (!/^(?:tsc|tspc|tsgo|tsc-watch)$/.test(step.tool) || namesFiles(step)) return [];
  if (step.has("--init", "--clean", "-v", "--version", "--showConfig")) return [];
  const options = step.has("-b", "--build") ? [] : step.valuesOf("-p", "--project");
  const names = step.has("-b", "--build") ? step.args.filter((arg) => !arg.startsWith("-")) : options;
  // A variable may stand for any of them.
  if (names.some((name) => /[$%`]/.test(name)))
    return draft.ts.sys.readDirectory(survey.folder, [".json"], [], ["tsconfig*"]);
  return names.length > 0
    ? names.map((name) => asFile(step.resolve(name)))
    : [findUp("tsconfig.json", step.folder) ?? []].flat();
}

export function compilationsOf(draft: Draft, survey: Survey): Compilation[] {
  return survey.scripts.steps.flatMap((step) => {
    const named = pathsOf(draft, survey, step)
      .filter((path) => existsSync(path))
      .map((path) => new Tsconfig(draft, path));
    const configs = step.has("-b", "--build") ? named.flatMap((one) => one.withReferences(survey.folder)) : named;
    const emitted = configs.filter((one) => !one.isSolution && !(flagOf(step, "--noemit") ?? one.options.noEmit));
    return configs.length === 0 ? [] : { step, configs, emitted };
  });
}
