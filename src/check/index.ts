import { posix } from "node:path";
import type ts from "typescript";
import { Compiler, type Project } from "../compiler/inspect.js";
import { tidyDiagnostics, type Diagnostic } from "../source/diagnostic.js";
import { folderOf } from "../source/paths.js";
import { isTestFile } from "../source/test-files.js";
import { findIgnoredArguments } from "./arguments.js";
import { findEarlyReads } from "./bindings/early-reads.js";
import { checkBindings } from "./bindings/index.js";
import { findReplacedMembers } from "./bindings/replaced.js";
import { StateCheck } from "./bindings/state.js";
import { mayBeOnlyAType, subjectsIn } from "./bindings/subjects.js";
import { IdentityCheck } from "./identity.js";
import { findInferredArguments } from "./inference.js";
import { findAccessInJavaScript } from "./javascript.js";
import { LeakCheck } from "./leaks/index.js";
import { createProgram, type Declarations } from "./programs.js";
import { TypedProject } from "./typed-project.js";

export interface Report {
  readonly diagnostics: readonly Diagnostic[];
  readonly files: number;
  readonly policies: number;
  readonly bindings: number;
}

export interface CheckOptions {
  readonly onProgress?: (path: string, done?: number, total?: number) => void;
  /** To share with other runs, while nothing that is installed changes. */
  readonly declarations?: Declarations;
}

/** One mistake gets one diagnostic: the first. */
const apartFrom = (earlier: readonly Diagnostic[], later: readonly Diagnostic[]): Diagnostic[] =>
  later.filter(({ file, start }) => !earlier.some((one) => one.file === file && one.start === start));

class Check {
  readonly #diagnostics: Diagnostic[] = [];
  /** What types have to say of a file is the same in every mode, so they are asked once. */
  readonly #files = new Set<string>();
  readonly #bindings = new Set<string>();
  readonly #policies = new Set<string>();
  /** The policies that some code takes or accesses. */
  readonly #used = new Set<string>();
  readonly #state = new StateCheck();
  readonly #identity = new IdentityCheck();
  /** These count only if no configuration is sealed. */
  readonly #packageLeaks: Diagnostic[] = [];
  #isSealed = false;
  #isTested: (path: string) => boolean = () => false;
  readonly #declarations: Declarations;

  constructor(private readonly options: CheckOptions) {
    this.#declarations = options.declarations ?? new Map();
  }

  addConfigurations(paths: readonly string[]): void {
    const compilers = paths.map((project) => new Compiler({ project }));
    const forTests = compilers.flatMap(({ configuration }) =>
      configuration.settings.mode === "test" ? configuration.projects : [],
    );
    this.#isTested = (path) => forTests.some(({ fileNames }) => fileNames.has(path));
    for (const [at, compiler] of compilers.entries()) {
      this.options.onProgress?.(paths[at]!);
      this.#addConfiguration(compiler);
    }
  }

  #addConfiguration(compiler: Compiler): void {
    const { diagnostics, projects } = compiler.configuration;
    this.#diagnostics.push(...diagnostics);
    this.#isSealed ||= compiler.configuration.settings.sealed;
    if (compiler.workspace.solution.diagnostics.length > 0) return;
    for (const project of projects) if (project.fileNames.size > 0) this.#addProject(compiler, project);
  }

  #addProject(compiler: Compiler, project: Project): void {
    const { workspace } = compiler;
    const { solution } = workspace;
    const typed = new TypedProject(workspace, createProgram(workspace, project, this.#declarations));
    const leaks = new LeakCheck(typed);
    const isAnothers = (path: string): boolean =>
      !project.fileNames.has(path) && solution.ownerOf(path).fileNames.has(path);
    // A production tsconfig that emits no code may list the tests, only to check their types.
    const { noEmit, emitDeclarationOnly } = project.parsed.options;
    const listsTests = compiler.configuration.settings.mode === "production" && (noEmit || emitDeclarationOnly);
    const isListedTest = (path: string): boolean =>
      !!listsTests && isTestFile(posix.relative(folderOf(project.configPath), path)) && this.#isTested(path);
    const sources = typed.sources.filter(({ fileName }) => !isAnothers(fileName) && !isListedTest(fileName));

    const readable: ts.SourceFile[] = [];
    for (const [done, source] of sources.entries()) {
      const { fileName, text } = source;
      this.options.onProgress?.(fileName, done, sources.length);
      const { diagnostics } = compiler.compile(fileName, text);
      this.#diagnostics.push(...diagnostics);
      // Nothing more can be said of a file that the compiler could not read to its end.
      const isUnread = diagnostics.some(({ code, file }) => file === fileName && ["PB2001", "PB2019"].includes(code));
      // Which binding is selected, and so whether an inferred one differs, depends on the mode.
      if (!isUnread) readable.push(source);
      if (!isUnread) this.#diagnostics.push(...apartFrom(diagnostics, findInferredArguments(typed, source)));
      if (this.#files.has(fileName)) continue;
      this.#files.add(fileName);
      if (isUnread) continue;
      const ignored = apartFrom(diagnostics, findIgnoredArguments(typed, source));
      this.#diagnostics.push(...ignored, ...apartFrom([...diagnostics, ...ignored], leaks.in(source)));
      this.#packageLeaks.push(...leaks.intoPackages(source));
      this.#diagnostics.push(...findReplacedMembers(typed, source));
      this.#identity.add(typed, source);
      const plan = typed.planOf(source);
      this.#state.addWrites(plan);
      const accessed = plan.sites.flatMap((site) => (site.kind === "access" ? site.source : []));
      for (const { policy } of [...accessed, ...plan.templates.flatMap(({ slots }) => slots)])
        this.#used.add(policy.id);
    }

    this.#diagnostics.push(...findEarlyReads(typed, readable), ...findAccessInJavaScript(typed, readable));

    const subjects = sources
      .flatMap((source) => subjectsIn(typed, source))
      .filter((subject) => this.#used.has(subject.policy.id) || !mayBeOnlyAType(subject));
    const unchecked = subjects.map((subject) => ({
      ...subject,
      candidates: subject.candidates.filter(
        ({ binding }) => !this.#bindings.has(`${subject.policy.id} ${binding.module.path}`),
      ),
    }));
    const { bindings, diagnostics } = checkBindings(unchecked, (appendices) =>
      createProgram(workspace, project, this.#declarations, appendices),
    );
    this.#diagnostics.push(...diagnostics);
    for (const { subject, binding } of bindings) {
      this.#bindings.add(`${subject.policy.id} ${binding.module.path}`);
      this.#policies.add(subject.policy.id);
      this.#state.addBinding(subject.context, binding);
    }
  }

  get report(): Report {
    return {
      diagnostics: tidyDiagnostics([
        ...this.#diagnostics,
        ...this.#state.run(),
        ...this.#identity.run(),
        ...(this.#isSealed ? [] : this.#packageLeaks),
      ]),
      files: this.#files.size,
      policies: this.#policies.size,
      bindings: this.#bindings.size,
    };
  }
}

/** Checks the bindings, the rules and the leaks of each tsconfig, and of all that it references. */
export function check(projects: readonly string[], options: CheckOptions = {}): Report {
  const run = new Check(options);
  run.addConfigurations(projects);
  return run.report;
}
