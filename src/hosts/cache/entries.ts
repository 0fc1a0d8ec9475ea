import type { CompiledFile, Compiler, Dependencies, Diagnostic, Settings, Summary } from "../../compiler/index.js";
import { print, type Piece } from "../../compiler/rewrite/print.js";
import { Files } from "../../source/files.js";
import { absolutePath, extensionOf, folderOf, nameOf } from "../../source/paths.js";
import type { ImportedName } from "../../source/imports.js";
import { CodeCache } from "./code.js";
import { DiskState, mapDependencies, Paths } from "./disk-state.js";
import { mapSummary, summarise, type ProjectSummary } from "./project-summary.js";
import { cacheFolder, hashOf, installRoot, Store } from "./store.js";
import { compilerVersion } from "./version.js";

export interface Configuration {
  readonly settings: Settings;
  /** The tsconfig, then all that it references. */
  readonly projects: readonly ProjectSummary[];
  /** Whether any template may have copies. */
  readonly linksSeveral: boolean;
  /** A host must ask for these once in each build: some concern no file. */
  readonly diagnostics: readonly Diagnostic[];
  readonly dependencies: Dependencies;
}

/** What every file's result depends on. */
interface Basis {
  readonly tsconfigs: Dependencies;
  /** Folders where a new source changes how other files' imports resolve. */
  readonly wildcards: readonly string[];
}

interface ConfigurationEntry extends Basis {
  readonly stamp: string;
  readonly settings: Omit<Settings, "select"> & { readonly select: [string, readonly string[]][] };
  readonly projects: readonly ProjectSummary[];
  readonly linksSeveral: boolean;
  readonly dependencies: Dependencies;
}

interface Result {
  readonly dependencies: Dependencies;
}

type FileResult = Omit<CompiledFile, "diagnostics" | "output"> & {
  readonly pieces: readonly Piece[] | undefined;
  /** Kept only for tests, which always want them. */
  readonly mappings: string | undefined;
};

/** The disk as one party sees it, and the digest of the configuration there. */
interface View {
  readonly state: DiskState;
  readonly basis: string;
}

/**
 * One tsconfig's results on disk, checked against the disk as first seen. Each file has one entry, so the cache does not
 * grow with edits. Results with diagnostics are never kept.
 */
export class Entries {
  readonly #state: DiskState;
  readonly #paths: Paths;
  readonly #store: Store;
  readonly #name: string;
  #reading: View | undefined;
  #writing: View | undefined;

  constructor(project: string) {
    const files = new Files();
    const base = files.realPath(folderOf(project));
    const root = installRoot(base);
    this.#paths = new Paths(base);
    this.#state = new DiskState(files, this.#paths);
    this.#store = new Store(cacheFolder(root));
    this.#name = new Paths(root).toRelative(`${base}/${nameOf(project)}`);
  }

  openCodeCache(): CodeCache {
    return new CodeCache(this.#store, this.#name);
  }

  readConfiguration(): Configuration | undefined {
    const entry = this.#store.read<ConfigurationEntry>(this.#name);
    if (!entry?.stamp.startsWith(`${compilerVersion()} `)) return undefined;
    const { toAbsolute } = this.#paths;
    const view = this.#view(this.#state, entry);
    const dependencies = mapDependencies(entry.dependencies, toAbsolute);
    if (entry.stamp !== stampOf(view, dependencies)) return undefined;
    this.#reading = view;
    return {
      settings: { ...entry.settings, select: new Map(entry.settings.select) },
      projects: entry.projects.map((summary) => mapSummary(summary, toAbsolute)),
      linksSeveral: entry.linksSeveral,
      diagnostics: [],
      dependencies,
    };
  }

  writeConfiguration(compiler: Compiler): Configuration {
    const { settings, projects, diagnostics, dependencies } = compiler.configuration;
    const summaries = projects.map((project) => summarise(compiler.workspace.ts, project, projects.length > 1));
    const { linksSeveral } = compiler.workspace.solution;
    if (diagnostics.length === 0) {
      const { toRelative } = this.#paths;
      this.#reading = this.#viewOf(compiler);
      this.#store.write(this.#name, {
        ...this.#basisOf(compiler),
        stamp: stampOf(this.#reading, dependencies),
        settings: { ...settings, select: [...settings.select] },
        projects: summaries.map((summary) => mapSummary(summary, toRelative)),
        linksSeveral,
        dependencies: mapDependencies(dependencies, toRelative),
      } satisfies ConfigurationEntry);
    }
    return { settings, projects: summaries, linksSeveral, diagnostics, dependencies };
  }

  readFile(path: string, text: string): CompiledFile | undefined {
    const result = this.#read<FileResult>(this.#paths.toRelative(path), (state) => state.placeOf(path) + text);
    if (!result) return undefined;
    const { pieces, mappings, dependencies, bindings } = result;
    return {
      output: pieces && print(pieces, nameOf(this.#state.files.realPath(path)), text, mappings),
      diagnostics: [],
      dependencies,
      bindings: bindings.map((use) => ({ ...use, file: use.file && this.#paths.toAbsolute(use.file) })),
    };
  }

  writeFile(compiler: Compiler, path: string, text: string, compiled: CompiledFile): void {
    const { output, diagnostics, dependencies, bindings } = compiled;
    if (diagnostics.length > 0) return;
    const { toRelative } = this.#paths;
    this.#write<FileResult>(compiler, toRelative(path), (state) => state.placeOf(path) + text, {
      pieces: output?.pieces,
      mappings: compiler.configuration.settings.mode === "test" ? output?.map.mappings : undefined,
      dependencies,
      bindings: bindings.map((use) => ({ ...use, file: use.file && toRelative(use.file) })),
    });
  }

  /** Names a summary by all that it depends on, so that a folder's files share it. Projects may share a folder. */
  questionOf(importer: string, { specifier, name }: ImportedName, { projects }: Configuration): string {
    const path = this.#state.files.realPath(importer);
    const place = this.#paths.toRelative(projects.length > 1 ? path : folderOf(path));
    return [place, extensionOf(path), specifier, name].join("\0");
  }

  readSummary(question: string): Summary | undefined {
    return this.#read<Summary>(question, () => "");
  }

  writeSummary(compiler: Compiler, question: string, summary: Summary): void {
    this.#write(compiler, question, () => "", summary);
  }

  /** `subject` gives what the result is of, besides its dependencies. */
  #read<R extends Result>(name: string, subject: (state: DiskState) => string): R | undefined {
    const view = this.#reading;
    const entry = view && this.#store.read<{ stamp: string; result: R }>(`${this.#name}\0${name}`);
    if (!view || !entry?.stamp.startsWith(`${compilerVersion()} `)) return undefined;
    const dependencies = mapDependencies(entry.result.dependencies, this.#paths.toAbsolute);
    return entry.stamp === stampOf(view, dependencies, subject(view.state))
      ? { ...entry.result, dependencies }
      : undefined;
  }

  #write<R extends Result>(compiler: Compiler, name: string, subject: (state: DiskState) => string, result: R): void {
    const view = this.#viewOf(compiler);
    this.#store.write(`${this.#name}\0${name}`, {
      stamp: stampOf(view, result.dependencies, subject(view.state)),
      result: { ...result, dependencies: mapDependencies(result.dependencies, this.#paths.toRelative) },
    });
  }

  #basisOf({ workspace }: Compiler): Basis {
    const { projects, trail } = workspace.solution;
    // Whether a given file is included follows from the tsconfig's text. Only with references does it matter which
    // others are: an import of a reference's output resolves as soon as its source exists.
    const wildcards = projects.flatMap(({ parsed }) => Object.keys(parsed.wildcardDirectories ?? {}));
    return {
      tsconfigs: mapDependencies(trail.toDependencies(), this.#paths.toRelative),
      wildcards: projects.length > 1 ? [...new Set(wildcards.map(absolutePath).map(this.#paths.toRelative))] : [],
    };
  }

  #viewOf(compiler: Compiler): View {
    const { files } = compiler.workspace;
    return (this.#writing ??= this.#view(new DiskState(files, this.#paths), this.#basisOf(compiler)));
  }

  #view(state: DiskState, { tsconfigs, wildcards }: Basis): View {
    const { toAbsolute } = this.#paths;
    const sources = wildcards.map((folder) => state.sourcesUnder(toAbsolute(folder)));
    return { state, basis: state.digest(mapDependencies(tsconfigs, toAbsolute)) + hashOf(JSON.stringify(sources)) };
  }
}

// The version leads in the clear, so that nothing else is read from an entry that may have another shape.
const stampOf = ({ state, basis }: View, dependencies: Dependencies, text = ""): string =>
  `${compilerVersion()} ${hashOf(basis + state.digest(dependencies) + text)}`;
