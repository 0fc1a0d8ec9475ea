import { isBuiltin } from "node:module";
import type ts from "typescript";
import { readProject } from "./config/project.js";
import { defaultSettings, type Settings } from "./config/settings.js";
import { Solution } from "./config/solution.js";
import { folderOf, isDeclarationFile, joinPath, stemOf } from "../source/paths.js";
import type { TypeScript } from "../source/typescript.js";
import { Files, memo, Trail } from "../source/files.js";
import { Module } from "../source/module.js";

export interface Package {
  readonly folder: string;
  readonly name: string | undefined;
  readonly isEsm: boolean;
  readonly mentionsPolicybind: boolean;
  /** The stems of the files and modules that its `browser` or `react-native` field replaces. */
  readonly replaced: ReadonlySet<string>;
  /** What importing it gives depends on the host. */
  readonly hasConditions: boolean;
}

/** How a host that has a program of its own builds it. */
export interface ProgramHost {
  has(path: string): boolean;
}

/** One consistent view of the configuration and the modules. A change on disk calls for a new one. */
export class Workspace {
  readonly ts: TypeScript;
  readonly files: Files;
  readonly solution: Solution;
  /** For each barrel, which of its `export *` statements lead to each name. */
  readonly starIndexes = new Map<Module, Map<string, ts.ExportDeclaration[]>>();
  /** Sources reached through a referenced project's output, which is then what runs. */
  readonly #reachedAsOutput = new Set<string>();
  readonly #tracked = new Map<string, { value: unknown; trail: Trail }>();

  constructor(
    typescript: TypeScript,
    configPath: string,
    readonly program: ProgramHost | undefined,
    /** Parsed modules by path. They outlive the workspace, since each is checked against its text. */
    private readonly parsed: Map<string, Module>,
    overlay?: ReadonlyMap<string, string>,
  ) {
    // TypeScript exports everything through getters, which a walk over a file would call at every node.
    const ts = (this.ts = { ...typescript });
    this.files = new Files(overlay);
    this.solution = new Solution(ts, this.files, configPath, program !== undefined);
  }

  /** Works `key` out once, and gives every asker the dependencies that it took. */
  once<V>(key: string, trail: Trail, make: (trail: Trail) => V): V {
    const entry = memo(this.#tracked, key, () => {
      const own = new Trail();
      return { value: make(own), trail: own };
    });
    trail.add(entry.trail);
    return entry.value as V;
  }

  parse(path: string, text: string): Module {
    let module = this.parsed.get(path);
    if (module?.text !== text) this.parsed.set(path, (module = new Module(this.ts, path, text)));
    return module;
  }

  load(path: string, trail: Trail): Module | undefined {
    const text = this.files.read(path, trail);
    return text === undefined ? undefined : this.parse(path, text);
  }

  packageOf(path: string, trail: Trail, named = true): Package | undefined {
    const folder = folderOf(path);
    if (folder === path || folder === ".") return undefined;
    return this.once(`package:${named}:${folder}`, trail, (own) => {
      const text = this.files.read(joinPath(folder, "package.json"), own);
      if (text === undefined) return this.packageOf(folder, own, named);
      const manifest = (this.ts.parseConfigFileTextToJson("package.json", text).config ?? {}) as Record<
        string,
        unknown
      >;
      const name = typeof manifest.name === "string" ? manifest.name : undefined;
      // A manifest with nothing but "type" marks a build folder, not a package.
      const isMarker = named && Object.keys(manifest).join() === "type";
      const fields = [manifest.browser, manifest["react-native"]];
      const found = {
        folder,
        name,
        isEsm: manifest.type === "module",
        mentionsPolicybind: text.includes("policybind"),
        replaced: new Set(
          fields.flatMap((field) => (typeof field === "object" ? Object.keys(field ?? {}) : [])).map(stemOf),
        ),
        hasConditions:
          fields.some((field) => typeof field === "string") ||
          /"(?!\.|(?:types|import|require|default)")[^"]*":/.test(JSON.stringify(manifest.exports ?? "")),
      };
      return (isMarker && this.packageOf(folder, own, named)) || found;
    });
  }

  /** Whether the file becomes CommonJS. */
  isCommonJs(path: string, trail: Trail): boolean {
    const { ModuleKind } = this.ts;
    const explicit = /\.([cm])[jt]s$/.exec(path)?.[1];
    if (explicit) return explicit === "c";
    const kind = this.solution.ownerOf(path).parsed.options.module;
    const followsPackage =
      isDeclarationFile(path) || (kind !== undefined && kind >= ModuleKind.Node16 && kind <= ModuleKind.NodeNext);
    return followsPackage ? !this.packageOf(path, trail, false)?.isEsm : kind === ModuleKind.CommonJS;
  }

  /** The real path of the file that `specifier` names in `importer`. */
  resolve(specifier: string, importer: string, trail: Trail, asEsm = false): string | undefined {
    if (isBuiltin(specifier)) return undefined;
    const { ts, files, solution } = this;
    const project = solution.ownerOf(importer);
    const isCommonJs = !asEsm && this.isCommonJs(importer, trail);
    const key = ["resolve", project.configPath, folderOf(importer), isCommonJs, asEsm, specifier].join("\0");
    return this.once(key, trail, (own) => {
      const host: ts.ModuleResolutionHost = {
        // A reference's output need not exist yet.
        fileExists: (path) =>
          files.isFile(path, own) || (isDeclarationFile(path) && !!solution.sourceOf(files.realPath(path))),
        directoryExists: solution.projects.length > 1 ? undefined : (path) => files.isFolder(path, own),
        readFile: (path) => files.read(path, own),
        realpath: (path) => files.realPath(path),
      };
      const attempt = (options: ts.CompilerOptions, mode: ts.ResolutionMode): string | undefined =>
        ts.resolveModuleName(specifier, importer, options, host, undefined, undefined, mode).resolvedModule
          ?.resolvedFileName;
      const { options } = project.parsed;
      const { CommonJS, ESNext } = ts.ModuleKind;
      // A bundler finds more than a strict or an old `moduleResolution` does, and what it finds must be bound too.
      const lenient = { ...options, module: ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler };
      const found = (asEsm ? undefined : attempt(options, isCommonJs ? CommonJS : ESNext)) ?? attempt(lenient, ESNext);
      if (found === undefined || found.endsWith(".json")) return undefined;
      const path = files.realPath(found);
      const source = isDeclarationFile(path) ? solution.sourceOf(path) : undefined;
      if (source) this.#reachedAsOutput.add(source);
      return source ?? path;
    });
  }

  /** The settings that go with the tests': those of the tsconfig that theirs extends, or of tsconfig.json beside it. */
  productionSettings(trail: Trail): Settings {
    return this.once("production", trail, (own) => {
      const { configPath, extended } = this.solution.root;
      for (const path of [...extended, joinPath(folderOf(configPath), "tsconfig.json")]) {
        const { settings, trail } = readProject(this.ts, this.files, path);
        own.add(trail);
        if (settings?.mode === "production") return settings;
      }
      return defaultSettings;
    });
  }

  /** Whether what runs for this source was compiled by another tsconfig's build. */
  isBuiltElsewhere(path: string): boolean {
    const { solution } = this;
    return solution.ownerOf(path) !== solution.root && (solution.buildsRootOnly || this.#reachedAsOutput.has(path));
  }
}
