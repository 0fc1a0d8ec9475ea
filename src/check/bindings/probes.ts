// A binding is checked by code that is added, in memory, to the end of its policy's file:
//
//   class Wanted<T extends Sync> { t!: T; readonly m0 = this.t["create"]; }
//   declare const binding: typeof import("./mock.js");
//   declare const wanted: Wanted<typeof binding>;
//   const fits: typeof wanted.m0 = binding["create"];
//
// Reading a member from a `T` gives its type with `T` for `this`, so associated types become the binding's own. That is
// the comparison which `T extends Sync` makes, but here each member gets its own verdict.
import type { Binding } from "../../compiler/inspect.js";
import { emittedExtension, folderOf, relativePath, withoutExtension } from "../../source/paths.js";
import type { Candidate, Subject } from "./subjects.js";

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Probe extends Candidate {
  readonly subject: Subject;
  /** The statement that declares a variable of the binding's type. */
  readonly declaration: Range;
  /** For each member, the statement that has an error if it does not fit. */
  readonly statements: ReadonlyMap<string, Range>;
}

function typeOf({ module, hasDefault }: Binding, folder: string): string {
  const specifier = relativePath(folder, withoutExtension(module.path) + emittedExtension(module.path));
  const isProperty = hasDefault && !module.exports.has("export=");
  return `typeof import(${JSON.stringify(specifier)})${isProperty ? ".default" : ""}`;
}

export class Probes {
  /** The text to add to each policy's file. */
  readonly appendices = new Map<string, string>();
  readonly all: Probe[] = [];
  #count = 0;

  constructor(subjects: readonly Subject[]) {
    for (const subject of subjects) if (subject.candidates.length > 0) this.#add(subject);
  }

  #name(): string {
    return `policybind$${this.#count++}`;
  }

  #append({ policy: { module } }: Subject, statement: string): Range {
    const before = this.appendices.get(module.path) ?? "\n;";
    this.appendices.set(module.path, `${before}\n${statement}`);
    const start = module.text.length + before.length;
    return { start, end: start + 1 + statement.length };
  }

  #add(subject: Subject): void {
    const { context, policy, bases } = subject;
    const folder = folderOf(policy.module.path);
    const members = [...subject.members.keys()];
    const keys = members.map((member) => JSON.stringify(member));
    const generic = this.#name();
    const typeArguments = policy.node.typeParameters ? `<${policy.node.typeParameters.map(() => "any").join()}>` : "";
    const fields = keys.map((key, index) => `readonly m${index} = this.t[${key}];`);
    this.#append(subject, `class ${generic}<T extends ${policy.name}${typeArguments}> { t!: T; ${fields.join(" ")} }`);

    for (const candidate of subject.candidates) {
      const [own, wanted] = [this.#name(), this.#name()];
      const declaration = this.#append(subject, `declare const ${own}: ${typeOf(candidate.binding, folder)};`);
      // Its members may use the associated types of the policies that it extends, which come from their bindings.
      const inherited = [...bases.keys()].map((base) => {
        const other = context.findBinding(base, candidate.binding.name) ?? context.findBinding(base, "normal");
        const type = other ? typeOf(other, folder) : `Record<${JSON.stringify([...base.members.keys()])}[number], any>`;
        return ` & Omit<${type}, keyof typeof ${own}>`;
      });
      this.#append(subject, `declare const ${wanted}: ${generic}<typeof ${own}${inherited.join("")}>;`);
      const statements = members.map((member, index): [string, Range] => [
        member,
        this.#append(subject, `const ${this.#name()}: typeof ${wanted}.m${index} = ${own}[${keys[index]}];`),
      ]);
      this.all.push({ ...candidate, subject, declaration, statements: new Map(statements) });
    }
  }
}
