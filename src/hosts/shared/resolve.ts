// Where an import leads, for the hosts that have no TypeScript step to say so. It leads where tsc would take it.
import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { Files, memo, Trail } from "../../source/files.js";
import { absolutePath, forwardSlashes, isDeclarationFile, isInstalled, isTypeScript } from "../../source/paths.js";
import { loadParser } from "../../source/typescript.js";
import type { ResolutionOptions } from "../cache/project-summary.js";
import type { Configuration, ProjectSummary } from "../cached-compiler.js";
import { nearestManifest, ownerOf } from "./project.js";
import { isFile, isSource } from "./sources.js";

/** For each extension that an import may have, those of the sources that it stands for. */
export const sourceExtensions: Readonly<Record<string, readonly string[]>> = {
  ".js": [".ts", ".tsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};

/** What an import with no extension means, in TypeScript's order. */
export const extensionOrder = [".ts", ".tsx", ".js", ".jsx"];

export const isRelative = (specifier: string): boolean => /^\.\.?(?:[\\/]|$)/.test(specifier);
export const escapeRegExp = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");

/**
 * The file that `path` stands for, if that is another: `a.ts` for `a.js`, `a` or `a/index`. A source comes before the
 * old output beside it, except in an installed package.
 */
export function sourceFor(path: string): string | undefined {
  const written = /\.[cm]?jsx?$/.exec(path)?.[0];
  if ((!written || !isSource(path)) && isFile(path)) return undefined;
  const bases = [path, `${path.replace(/[\\/]$/, "")}/index`];
  const candidates = written
    ? (sourceExtensions[written] ?? []).map((extension) => path.slice(0, -written.length) + extension)
    : bases.flatMap((base) => extensionOrder.map((extension) => base + extension));
  return candidates.find(isFile);
}

/** Applies `paths`, `baseUrl`, `customConditions`, `rootDirs`, `moduleSuffixes` and `outDir`, by asking TypeScript. */
export class Resolver {
  readonly #patterns = new Map<ProjectSummary, RegExp>();

  constructor(
    private readonly configuration: Configuration,
    /** The options that the host applies by itself. */
    private readonly applied: ResolutionOptions = {},
  ) {}

  /** Fits every specifier that an option could send elsewhere than the host would. */
  get pattern(): RegExp {
    return new RegExp(this.configuration.projects.map((project) => this.#patternOf(project).source).join("|"));
  }

  /** Nothing where the host's own answer stands, as it does for most packages. `conditions` are the host's. */
  resolve(specifier: string, importer: string, conditions: readonly string[]): string | undefined {
    if (!isSource(importer) || isBuiltin(specifier)) return undefined;
    const project = ownerOf(this.configuration, importer);
    if (!isInstalled(forwardSlashes(importer)) && this.#patternOf(project).test(specifier)) {
      const ask = (options: ResolutionOptions): string | undefined =>
        askTypeScript(specifier, importer, conditions, { ...options, configFilePath: project.configPath });
      // Output that is being run means the output beside it.
      const found = ask(isTypeScript(importer) ? project.resolution : { ...project.resolution, outDir: undefined });
      if (found !== undefined && found !== ask(this.applied)) return found;
    }
    const source = isRelative(specifier) ? sourceFor(resolve(dirname(importer), specifier)) : undefined;
    return source && isTypeScript(source) ? source : undefined;
  }

  #patternOf(project: ProjectSummary): RegExp {
    return memo(this.#patterns, project, () => {
      const { resolution } = project;
      const differs = (option: keyof ResolutionOptions): boolean =>
        JSON.stringify(resolution[option]) !== JSON.stringify(this.applied[option]);
      if (differs("rootDirs") || differs("moduleSuffixes")) return /^/;
      if (differs("baseUrl") || differs("customConditions")) return /^[^.]/;
      const aliases = Object.keys((differs("paths") && resolution.paths) || {}).map((alias) => alias.split("*")[0]!);
      // The package's own `imports` and `exports` may point into `outDir`.
      const { name = "#" } = nearestManifest(dirname(project.configPath));
      const own = resolution.outDir ? ["#", `${escapeRegExp(String(name))}(?:$|/)`] : [];
      return new RegExp(`^(?:${["$", ...aliases.map(escapeRegExp), ...own].join("|")})`);
    });
  }
}

function askTypeScript(
  specifier: string,
  importer: string,
  conditions: readonly string[],
  options: ResolutionOptions & { configFilePath: string },
): string | undefined {
  const ts = loadParser();
  const [files, trail] = [new Files(), new Trail()];
  // TypeScript takes `a.css` for a module with no extension, and looks for `a.css.ts`.
  const assetOf = (path: string): string =>
    isFile(path) ? path : path.replace(/(?<=\.\w+)(?<!\.[cm]?[jt]sx?)\.ts$/, "");
  const found = ts.resolveModuleName(
    specifier,
    absolutePath(importer),
    {
      ...options,
      pathsBasePath: dirname(options.configFilePath),
      customConditions: [...conditions, ...(options.customConditions ?? [])],
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      resolveJsonModule: true,
      noDtsResolution: true,
    },
    {
      fileExists: (path) => isFile(assetOf(path)),
      readFile: (path) => files.read(path, trail),
      getCurrentDirectory: () => process.cwd(),
    },
    undefined,
    undefined,
    conditions.includes("require") ? ts.ModuleKind.CommonJS : ts.ModuleKind.ESNext,
  ).resolvedModule?.resolvedFileName;
  return found && !isDeclarationFile(found) ? resolve(files.realPath(assetOf(found))) : undefined;
}
