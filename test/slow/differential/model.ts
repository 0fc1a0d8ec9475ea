import type { Binding } from "./bindings.js";
import type { Choices } from "./choices.js";

export interface Parameter {
  name: string;
  policies: string[];
}

export interface Template {
  name: string;
  form: "declaration" | "overloaded" | "arrow" | "expression" | "async" | "generator" | "class" | "static";
  module: number;
  isDefault: boolean;
  /** An ordinary type parameter comes before the policy parameters. */
  hasOrdinary: boolean;
  parameters: Parameter[];
  base?: Template;
}

export interface Model {
  choices: Choices;
  /** What a program may name: only the selected bindings, a second linked one too, or also objects and `rebind`. */
  reach: "selected" | "linked" | "objects";
  /** How many more times a template may travel in a way that the build can refuse. */
  detours: number;
  bindings: Record<string, Record<"normal" | "other", Binding>>;
  templates: Template[];
}

/** One source file, and the lines that its code turns out to need at the top. */
export class Source {
  readonly imports = new Set<string>();
  readonly declarations = new Set<string>();
  #names = 0;

  constructor(
    private readonly model: Model,
    readonly index: number,
    /** The twin is one file, so it gets every file's declarations. */
    readonly twinDeclarations: string[],
  ) {}

  fresh(stem: string): string {
    return `${stem}_${this.index}_${this.#names++}`;
  }

  #import(line: string, name: string): string {
    this.imports.add(line);
    return name;
  }

  access(): string {
    return this.model.choices.run(
      () => this.#import('import { policy } from "policybind";', "policy"),
      () => this.#import('import { bind as connect } from "./api.js";', "connect"),
      () => this.#import('import * as api from "policybind";', "api.policy"),
    );
  }

  policy(name: string): string {
    return this.model.choices.run(
      () => this.#import(`import type { ${name} } from "../bindings/${name.toLowerCase()}/policy.js";`, name),
      () => this.#import(`import { type ${name} as ${name}Renamed } from "./api.js";`, `${name}Renamed`),
    );
  }

  group(names: string[]): string {
    const parts = names.map((name) => this.policy(name));
    if (!this.model.choices.chance(3)) return parts.join(" & ");
    const name = this.fresh("Group");
    this.declarations.add(
      this.model.choices.of([
        `type ${name} = ${parts.join(" & ")};`,
        `interface ${name} extends ${parts.join(", ")} {}`,
      ]),
    );
    return name;
  }

  binding(policy: string, name: "normal" | "other"): string {
    const from = `"../bindings/${policy.toLowerCase()}/${name}.js"`;
    const local = policy + name;
    const isObject = this.model.bindings[policy][name].isObject;
    return `typeof ${this.model.choices.run(
      () => this.#import(`import type ${isObject ? "" : "* as "}${local} from ${from};`, local),
      () => this.#import(`import ${isObject ? "" : "* as "}${local}Value from ${from};`, `${local}Value`),
      () => `import(${from})${isObject ? ".default" : ""}`,
      () => this.#import(`import type { ${local} as ${local}Again } from "./api.js";`, `${local}Again`),
    )}`;
  }

  fake(name: string): string {
    return this.model.choices.run(
      () => this.fakeValue(name),
      () => this.#import(`import type { ${name} as ${name}Type } from "./fakes.js";`, `${name}Type`),
      () => this.#import('import type * as fakes from "./fakes.js";', `fakes.${name}`),
    );
  }

  fakeValue(name: string): string {
    return this.#import(`import { ${name} } from "./fakes.js";`, name);
  }

  /** The function or class, which for a static method is its class. */
  template({ name, module, isDefault }: Template): string {
    if (module === this.index) return name;
    const exported = isDefault ? "default" : name;
    return this.model.choices.run(
      () => this.#import(`import { ${exported} as ${name} } from "./m${module}.js";`, name),
      () => this.#import(`import * as m${module} from "./m${module}.js";`, `m${module}.${exported}`),
      () => this.#import(`import { ${name}Again } from "./barrel.js";`, `${name}Again`),
      // CommonJS's `export *` does not survive a cycle, so only the entry relies on it.
      () =>
        this.#import(
          'import * as barrel from "./barrel.js";',
          `barrel.${isDefault || this.index < 3 ? `${name}Again` : name}`,
        ),
    );
  }
}
