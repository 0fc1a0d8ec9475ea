import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { ImportKind, OnResolveResult, Plugin, PluginBuild } from "esbuild";
import { memo, Trail } from "../../source/files.js";
import { folderOf, forwardSlashes, isInstalled } from "../../source/paths.js";
import type { CachedCompiler } from "../../hosts/cached-compiler.js";
import { textOf } from "../locations.js";
import { createRequireName } from "./own-paths.js";

export const required = "policybind-required";

/** An import, and the folder that it is made from. */
export interface Request {
  readonly specifier: string;
  readonly folder: string;
}

/**
 * Leaves installed packages out of the test bundle, for Node to load from where they are. That is faster, and they keep
 * their native addons and data files.
 */
export class Packages {
  /** The module that "uvu" turned out to be, if anything imports it. */
  uvu: string | undefined;
  /** The imports of packages, which the bundle's list of inputs shows only by where they led. */
  readonly requests: Request[] = [];
  /** What decided whether a file stays out. */
  readonly trail = new Trail();
  readonly #resolved = new Map<string, Promise<OnResolveResult | undefined>>();
  readonly #isModuleFolder = new Map<string, boolean>();

  constructor(private readonly compiler: CachedCompiler) {}

  get plugin(): Plugin {
    return {
      name: "policybind-packages",
      setup: (build) => {
        build.onResolve({ filter: /^[^./]/, namespace: "file" }, ({ path, importer, kind, resolveDir, pluginData }) => {
          if (pluginData === required || isBuiltin(path) || isAbsolute(path)) return undefined;
          const isRequired = kind === "require-call" || (kind === "import-statement" && this.#isCommonJs(importer));
          const key = [path, resolveDir, kind, isRequired].join("\0");
          return memo(this.#resolved, key, () => this.#resolve(build, path, resolveDir, kind, isRequired));
        });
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
    this.requests.push({ specifier, folder: forwardSlashes(resolveDir) });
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
    if (found.external || !this.#staysOut(specifier, forwardSlashes(path))) return undefined;
    // Imported by Node, a CommonJS package would lack most of the named exports that `require` gives.
    return isRequired ? { path, namespace: required } : { path: pathToFileURL(path).href, external: true };
  }

  #staysOut(specifier: string, path: string): boolean {
    // These two hold state that the runner shares, even when they are linked instead of installed.
    const isPackage = isInstalled(path) || /^(?:policybind|uvu)(?:\/|$)/.test(specifier);
    if (!isPackage || !/\.(?:[cm]?js|node)$/.test(path)) return false;
    this.trail.folders.add(folderOf(path));
    // A package's binding that has state must go through the compiler.
    const mayBeBinding = specifier.includes("/") && !path.endsWith(".node");
    if (!mayBeBinding) return true;
    const { output, dependencies } = this.compiler.compile(path, textOf(path));
    this.trail.files.add(path);
    this.trail.add(dependencies);
    return output === undefined;
  }

  #isCommonJs(path: string): boolean {
    const explicit = /\.([cm])[jt]s$/.exec(path)?.[1];
    return explicit ? explicit === "c" : !this.#isInModulePackage(dirname(path));
  }

  #isInModulePackage(folder: string): boolean {
    return memo(this.#isModuleFolder, folder, () => {
      const manifest = join(folder, "package.json");
      if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(textOf(manifest));
      return dirname(folder) !== folder && this.#isInModulePackage(dirname(folder));
    });
  }
}
