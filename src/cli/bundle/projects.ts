import type { Plugin, TsconfigRaw } from "esbuild";
import { forwardSlashes } from "../../source/paths.js";
import type { EmitOptions, ProjectSummary } from "../../hosts/cached-compiler.js";
import { escapeRegExp } from "../locations.js";

const patternOf = (alias: string): string => `^${alias.split("*").map(escapeRegExp).join("(.*)")}$`;

/** "preserve" leaves JSX to a later tool, and after the bundle there is none. */
const runnable = (emit: EmitOptions): EmitOptions =>
  emit.jsx === "preserve" || emit.jsx === "react-native"
    ? { ...emit, jsx: emit.jsxFactory ? "react" : "react-jsx" }
    : emit;

/**
 * The tsconfigs, for esbuild. Left to itself it would take the nearest tsconfig.json whatever `-p` says, and it reads
 * neither UTF-16 nor `references`.
 */
export class Projects {
  /** The one whose options the bundle as a whole takes. */
  readonly main: ProjectSummary;
  readonly #owners = new Map<string, ProjectSummary>();

  constructor(private readonly all: readonly ProjectSummary[]) {
    this.main = all.find(({ hasEntry, files }) => hasEntry && files.length > 0) ?? all[0]!;
    for (const project of all.toReversed()) for (const file of project.files) this.#owners.set(file, project);
  }

  ownerOf(path: string): ProjectSummary {
    return this.#owners.get(path) ?? this.main;
  }

  get tsconfigRaw(): TsconfigRaw {
    const { baseUrl, paths } = this.main;
    return { compilerOptions: { ...runnable(this.main.emit), baseUrl, paths: paths as Record<string, string[]> } };
  }

  emitOptionsOf(path: string): EmitOptions {
    return runnable(this.ownerOf(path).emit);
  }

  /** Whether a file's types must be stripped with other options than the bundle's. */
  hasOwnOptions(path: string): boolean {
    const owner = this.ownerOf(path);
    return owner !== this.main && JSON.stringify(owner.emit) !== JSON.stringify(this.main.emit);
  }

  /** Resolves the `paths` of the other projects, each for its own files. */
  get aliases(): Plugin {
    const patterns = this.all.flatMap((one) => (one === this.main ? [] : Object.keys(one.paths).map(patternOf)));
    return {
      name: "policybind-aliases",
      setup: (build) => {
        if (patterns.length === 0) return;
        build.onResolve({ filter: new RegExp(patterns.join("|")) }, async ({ path, importer, kind, resolveDir }) => {
          const owner = this.ownerOf(forwardSlashes(importer));
          for (const target of owner === this.main || path.startsWith(".") ? [] : targetsOf(owner, path)) {
            const found = await build.resolve(target, { kind, resolveDir });
            if (found.errors.length === 0) return found;
          }
          return undefined;
        });
      },
    };
  }
}

/** As in TypeScript, an exact alias wins, and then the one with the longest prefix. */
export function targetsOf({ paths }: ProjectSummary, specifier: string): string[] {
  const rank = (alias: string): number => (alias.includes("*") ? alias.indexOf("*") : Number.MAX_SAFE_INTEGER);
  for (const alias of Object.keys(paths).sort((a, b) => rank(b) - rank(a))) {
    const match = new RegExp(patternOf(alias)).exec(specifier);
    if (match) return paths[alias]!.map((target) => target.replace("*", () => match[1] ?? ""));
  }
  return [];
}
