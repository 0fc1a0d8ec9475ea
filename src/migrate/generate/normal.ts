import type ts from "typescript";
import { hasDefaultExport } from "../../compiler/inspect.js";
import { memo, Trail } from "../../source/files.js";
import { callOf } from "../../source/syntax.js";
import { braced, specifier } from "../edit/style.js";
import { isWholeModule, type HandleType, type StateVariable } from "../find/model.js";
import { capitalise } from "../names.js";
import { defaultLiteral } from "../plan/folders.js";
import type { Forwarded, Member } from "../plan/members.js";
import { handleNamedBy, stateText, type Job } from "./job.js";
import { ModuleText } from "./module-text.js";
import { namespaceOf, valueAt } from "./references.js";

const isPlainExport = ({ spelling: { root, path } }: Forwarded): boolean =>
  root.module !== undefined && path.length === 0 && !isWholeModule(root.name);

/** Globals and properties can be absent, assigned or replaced, so they take an object with a getter for each. */
export function isDefaultExport({ plan, folder, members }: Job): boolean {
  const file = plan.codebase.file(folder.pathOf("normal"));
  if (file) return hasDefaultExport(file.module);
  return members.some(({ definition }) => definition.kind === "api" && !isPlainExport(definition));
}

export function generateNormal(job: Job): string {
  const { plan, folder, style, members } = job;
  const isObject = isDefaultExport(job);
  // A global that a getter reads must not be hidden by an import.
  const globals = members.flatMap(({ definition }) =>
    definition.kind === "api" && definition.spelling.root.module === undefined ? definition.spelling.root.name : [],
  );
  const exported = isObject ? [] : members.map(({ name }) => name);
  const text = new ModuleText(plan.codebase, folder.pathOf("normal"), style, [...globals, ...exported]);
  text.exemptFromCoverage();
  const writer = new Writer(job, text);
  if (!isObject) writer.namedExports();
  else if (!text.file) {
    const lines = members.flatMap((member) => writer.property(member)).map((line) => `\t${line}`);
    text.append(["export default {", ...lines, `}${text.style.semicolon}`]);
  } else {
    const literal = defaultLiteral(text.file);
    if (literal)
      text.extend(
        literal,
        literal.properties,
        members.flatMap((member) => writer.property(member)),
        ",",
      );
  }
  return text.toString();
}

class Writer {
  readonly #end: string;

  constructor(
    private readonly job: Job,
    private readonly text: ModuleText,
  ) {
    this.#end = text.style.semicolon;
  }

  #value({ spelling }: Forwarded): string {
    return valueAt(this.text, spelling, this.job.plan.codebase.workspace.isCommonJs(this.text.path, new Trail()));
  }

  /** The cast keeps overloads and type parameters. */
  #method(definition: Forwarded): string {
    const value = this.#value(definition);
    return `((...args: Parameters<typeof ${value}>) => ${value}(...args)) as typeof ${value}`;
  }

  #concrete({ module, spelling }: HandleType): string {
    return module === undefined ? spelling : `${namespaceOf(this.text, module)}.${spelling}`;
  }

  #state(variable: StateVariable, node: ts.Node): string {
    return stateText(this.job, this.text, variable, node, (reference) => {
      const handle = this.job.handles.find(({ member }) => member === handleNamedBy(this.job, reference));
      return handle && this.#concrete(handle.type);
    });
  }

  property({ name, definition }: Member): string[] {
    const end = this.#end;
    if (definition.kind === "handle") return [`${name}: undefined as unknown as ${this.#concrete(definition)},`];
    if (definition.kind === "state") {
      const { initializer } = definition.declaration;
      const start = initializer ? this.#state(definition, initializer) : "undefined as unknown";
      return [`${name}: ${start} as ${this.#state(definition, definition.type)},`];
    }
    if (definition.isMethod) return [`${name}: ${this.#method(definition)},`];
    const value = this.#value(definition);
    const setter = definition.isWritable ? [`set ${name}(value) {`, `\t${value} = value${end}`, "},"] : [];
    const type = this.job.plan.codebase.programs.options.isolatedDeclarations ? `: typeof ${value}` : "";
    return [`get ${name}()${type} {`, `\treturn ${value}${end}`, "},", ...setter];
  }

  namedExports(): void {
    const { text } = this;
    const reExports = new Map<string, string[]>();
    const statements: string[] = [];
    for (const member of this.job.members) {
      const { name, definition } = member;
      if (definition.kind !== "api" || !isPlainExport(definition)) statements.push(...this.#declarations(member));
      else {
        const { root } = definition.spelling;
        memo(reExports, root.module!, (): string[] => []).push(root.name === name ? name : `${root.name} as ${name}`);
      }
    }
    text.append(
      [...reExports].flatMap(([module, names]) => {
        const from = ` from ${specifier(text.style, text.path, module)}${this.#end}`;
        const line = `export ${braced(text.style, names)}${from}`;
        return line.length <= 100 ? line : ["export {", ...names.map((name) => `\t${name},`), `}${from}`];
      }),
    );
    text.append(statements.map((statement) => statement + this.#end));
  }

  #declarations({ name, definition, uses }: Member): string[] {
    if (definition.kind === "handle") return [`export declare const ${name}: ${this.#concrete(definition)}`];
    if (definition.kind === "state") {
      const { initializer, type } = definition.declaration;
      const annotation = type ? `: ${this.#state(definition, type)}` : "";
      const start = initializer ? ` = ${this.#state(definition, initializer)}` : "";
      return [`export ${definition.isConstant ? "const" : "let"} ${name}${annotation}${start}`];
    }
    // Under another name, since an export may have that of the global it stands for, or be a keyword.
    const local = this.text.imports.claim([`real${capitalise(name)}`]);
    // A constant would keep the function that was there at start-up, and could not be inlined.
    const isCalled = definition.isMethod || uses.every(({ file, node }) => callOf(file.ts, node));
    const value = isCalled ? this.#method(definition) : this.#value(definition);
    return [`const ${local} = ${value}`, `export ${braced(this.text.style, [`${local} as ${name}`])}`];
  }
}
