import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import { suggestSpelling } from "../../source/diagnostic.js";
import { globalObjects } from "../../source/platform.js";
import { Trail } from "../../source/files.js";
import { folderOf, isInstalled, nameOf, withoutExtension } from "../../source/paths.js";
import { nameOfApi, normaliseApi, systemAreaOf, type Api, type Area } from "../../system-apis.js";
import type { Codebase } from "../codebase.js";
import { kebabCase } from "../names.js";
import { problem, Refusal } from "../problems.js";

/** In the order in which policies claim a member's name that several want. */
export const areas: readonly Area[] = [
  "fs",
  "clock",
  "process",
  "random",
  "fetch",
  "net",
  "dns",
  "http",
  "child-process",
  "os",
];

/** Globals that have system APIs among their properties. */
const containers = ["process", "Date", "Math", "performance", "crypto", "AbortSignal"];

/** A module or global that `--api` adds. */
export interface AddedApi {
  readonly given: string;
  /** Its path, if it is a module of the project. */
  readonly file: string | undefined;
  readonly policy: string;
}

const withoutScheme = (specifier: string): string => specifier.replace(/^node:/, "");
const isUnder = (name: string, prefix: string, separator: string): boolean =>
  name === prefix || name.startsWith(prefix + separator);

/** The APIs that one run looks for. */
export class Apis {
  readonly added: readonly AddedApi[];
  readonly used = new Set<AddedApi>();
  readonly #only: readonly string[];

  constructor(codebase: Codebase, added: readonly string[], only: readonly string[]) {
    this.added = added.map((given) => describeAdded(codebase, given));
    this.#only = only.map(withoutScheme);
    const known = [...areas, ...this.added.flatMap(({ given, policy }) => [given, policy])];
    const isApi = (name: string): boolean => {
      const [first, ...rest] = name.split(".");
      const apis = [{ path: [first!, ...rest] }, { module: first, path: rest }];
      return apis.some((api) => systemAreaOf(api, "read")) || containers.includes(name) || name === "timers";
    };
    const unknown = this.#only.filter((name) => !known.includes(name) && !isApi(name));
    if (unknown.length === 0) return;
    throw new Refusal(
      unknown.map((name) =>
        problem("unknownOnly", codebase.configPath, { name, suggestion: suggestSpelling(name, known) }),
      ),
    );
  }

  /** `module` is a specifier, or the path of a module of the project. */
  addedModule(module: string): AddedApi | undefined {
    return this.added.find(({ given, file }) =>
      file ? file === module : isUnder(withoutScheme(module), withoutScheme(given), "/"),
    );
  }

  /** The `--api` that `api` is, or is part of, and how many properties beyond it. */
  addedAt(api: Api): { added: AddedApi; depth: number } | undefined {
    const byModule = api.module === undefined ? undefined : this.addedModule(api.module);
    if (byModule) return { added: byModule, depth: (isBuiltin(api.module!) ? normaliseApi(api) : api).path.length - 1 };
    const name = nameOfApi(api);
    const added = this.added.find(({ given, file }) => !file && isUnder(name, given, "."));
    return added && { added, depth: name.split(".").length - added.given.split(".").length };
  }

  /** Whether `api` is not a member itself, but may have members under it. */
  isContainer(api: Api): boolean {
    const { module, path } = normaliseApi(api);
    if (module !== undefined && path.length === 0) return isBuiltin(module) || api.path.length === 0;
    const name = nameOfApi(api);
    const isKnown = module === undefined && (globalObjects.has(name) || containers.includes(name));
    return isKnown || this.added.some(({ given }) => given.startsWith(`${name}.`));
  }

  /** With `--only`, every use that is found was asked for. */
  get isNarrowed(): boolean {
    return this.#only.length > 0;
  }

  /** Whether `--only` lets this use through. */
  isWanted(policy: string, api: Api): boolean {
    const name = nameOfApi(api);
    const isTimer = /^(?:set|clear)(?:Timeout|Interval|Immediate)$/.test(name);
    const names = [policy, this.addedAt(api)?.added.given, withoutScheme(api.module ?? ""), isTimer && "timers"];
    const isNamed = (only: string): boolean => names.includes(only) || isUnder(name, only, ".");
    return this.#only.length === 0 || this.#only.some(isNamed);
  }
}

function describeAdded(codebase: Codebase, given: string): AddedApi {
  const { workspace, configPath } = codebase;
  const isPath =
    /^\.{0,2}[\\/]|^[a-z]:[\\/]/i.test(given) || (/[\\/].*\.[cm]?[jt]sx?$/.test(given) && existsSync(given));
  const specifier = isPath ? codebase.realPath(given).replace(/\.([cm]?)tsx?$/, ".$1js") : given;
  const resolved = workspace.resolve(specifier, `${folderOf(configPath)}/index.ts`, new Trail());
  const file = resolved !== undefined && (isPath || !isInstalled(resolved)) ? resolved : undefined;
  if (isPath && !file) {
    const suggestion = "Give the module's path from the current folder.";
    const details = { option: "--api", name: given, problem: "which is not a module", suggestion };
    throw new Refusal([problem("unknownName", configPath, details)]);
  }
  if (!file) return { given, file, policy: kebabCase(withoutScheme(given)) };
  const name = nameOf(withoutExtension(file));
  return { given, file, policy: kebabCase(name === "index" ? nameOf(folderOf(file)) : name) };
}
