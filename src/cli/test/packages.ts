import { isBuiltin } from "node:module";
import { extname, isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type { ImportKind, OnResolveResult, Plugin, PluginBuild } from "esbuild";
import { memo } from "../../source/files.js";
import { folderOf, forwardSlashes, isInstalled } from "../../source/paths.js";
import type { CachedCompiler } from "../../hosts/cached-compiler.js";
import { formatOf } from "../../hosts/shared/project.js";
import { textOf } from "../locations.js";
import { createRequireName } from "./own-paths.js";

const required = "policybind-required";
const filtered = "policybind-filtered";

/** uvu, without the tests whose names do not fit. It has no such option, and keeps its lists to itself. */
const filteredUvu = (url: string, pattern: string): string => `
import * as uvu from ${JSON.stringify(url)};
const pattern = new RegExp(${JSON.stringify(pattern)});
function filter(test, suite) {
  const adding = (add) => (name, run) => (pattern.test(name) || pattern.test(suite + " " + name)) && add(name, run);
  return Object.assign(adding(test), test, { only: adding(test.only), skip: adding(test.skip) });
}
export const exec = uvu.exec, test = filter(uvu.test, "");
export const suite = (name = "", state) => filter(uvu.suite(name, state), name);`;

/**
 * Leaves installed packages out of the test bundle, for Node to load from where they are. That is faster, and they keep
 * their native addons and data files.
 */
export class Packages {
  /** The module that "uvu" turned out to be, if anything imports it. */
  uvu: string | undefined;
  readonly #resolved = new Map<string, Promise<OnResolveResult | undefined>>();
  readonly #formats = new Map<string, string>();

  constructor(
    private readonly compiler: CachedCompiler,
    /** Only tests whose names fit this are to run. */
    private readonly name: string | undefined,
  ) {}

  get plugin(): Plugin {
    return {
      name: "policybind-packages",
      setup: (build) => {
        build.onResolve({ filter: /^[^./]/, namespace: "file" }, ({ path, importer, kind, resolveDir, pluginData }) => {
          if (pluginData !== undefined || isBuiltin(path) || isAbsolute(path)) return undefined;
          const isRequired = kind === "require-call" || (kind === "import-statement" && this.#isCommonJs(importer));
          const key = [path, resolveDir, kind, isRequired].join("\0");
          return memo(this.#resolved, key, () => this.#resolve(build, path, resolveDir, kind, isRequired));
        });
        build.onResolve({ filter: /^/, namespace: filtered }, ({ path }) => ({ path, external: true }));
        build.onLoad({ filter: /^/, namespace: filtered }, ({ path }) => ({ contents: filteredUvu(path, this.name!) }));
        build.onLoad({ filter: /^/, namespace: required }, ({ path }) => ({
          contents: `module.exports = ${createRequireName}(${JSON.stringify(path)})(${JSON.stringify(path)});`,
        }));
      },
    };
  }

  async #resolve(
    build: PluginBuild,
    specifier: string,
    resolveDir: string,
    kind: ImportKind,
    isRequired: boolean,
  ): Promise<OnResolveResult | undefined> {
    const options = { resolveDir, namespace: "file", pluginData: required };
    const found = await build.resolve(specifier, { ...options, kind: isRequired ? "require-call" : kind });
    if (found.errors.length > 0) {
      // A project written for a bundler need not declare its type, and may use packages that can only be imported.
      return isRequired && kind !== "require-call"
        ? this.#resolve(build, specifier, resolveDir, kind, false)
        : undefined;
    }
    const { path } = found;
    if (specifier === "uvu") this.uvu = path;
    if (specifier === "uvu" && this.name !== undefined) return { path: pathToFileURL(path).href, namespace: filtered };
    if (found.external || !this.#staysOut(specifier, forwardSlashes(path))) return undefined;
    // Imported by Node, a CommonJS package would lack most of the named exports that `require` gives.
    return isRequired ? { path, namespace: required } : { path: pathToFileURL(path).href, external: true };
  }

  #staysOut(specifier: string, path: string): boolean {
    // These two hold state that the runner shares, even when they are linked instead of installed.
    const isPackage = isInstalled(path) || /^(?:policybind|uvu)(?:\/|$)/.test(specifier);
    if (!isPackage || !/\.(?:[cm]?js|node)$/.test(path)) return false;
    // A package's binding that has state must go through the compiler.
    const mayBeBinding = specifier.includes("/") && !path.endsWith(".node");
    return !mayBeBinding || this.compiler.compile(path, textOf(path)).output === undefined;
  }

  #isCommonJs(path: string): boolean {
    return memo(this.#formats, folderOf(path) + extname(path), () => formatOf(path)) === "commonjs";
  }
}
