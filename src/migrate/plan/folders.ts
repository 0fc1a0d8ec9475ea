import type ts from "typescript";
import type { Analysis, Forwarder, Policy } from "../../compiler/inspect.js";
import { memo, Trail } from "../../source/files.js";
import type { Module } from "../../source/module.js";
import { extensionOf } from "../../source/paths.js";
import type { Codebase } from "../codebase.js";
import { freeName, pascalCase } from "../names.js";

/** Where a policy and its bindings are, or will be. */
export interface Folder {
  readonly name: string;
  /** The interface. */
  readonly typeName: string;
  readonly existing: { readonly file: Analysis; readonly policy: Policy } | undefined;
  pathOf(module: "policy" | "normal" | "mock"): string;
}

const extensions = [".ts", ".mts", ".cts"];

/** The project's folder of policies. */
export class Folders {
  readonly #known = new Map<string, Folder>();
  readonly existing: readonly Folder[];
  /** For new files. */
  extension = ".ts";

  constructor(
    private readonly codebase: Codebase,
    readonly root: string,
  ) {
    this.existing = codebase.workspace.files.list(root, new Trail()).flatMap((name) => this.#read(name) ?? []);
    for (const folder of this.existing) this.#known.set(folder.name, folder);
  }

  #find(base: string): string | undefined {
    return extensions.map((extension) => base + extension).find((path) => this.codebase.file(path));
  }

  #read(name: string): Folder | undefined {
    const path = this.#find(`${this.root}/${name}/policy`);
    const file = path === undefined ? undefined : this.codebase.file(path);
    const [policy] = file ? file.policiesIn(file.module) : [];
    if (!file || !policy) return undefined;
    const pathOf = (module: string): string => {
      const base = `${this.root}/${name}/${module}`;
      return this.#find(base) ?? base + extensionOf(path!);
    };
    return { name, typeName: policy.name, existing: { file, policy }, pathOf };
  }

  /** The folder for a policy. One that holds something else is not touched. */
  of(wanted: string): Folder {
    return memo(this.#known, wanted, () => {
      const holdsOther = (name: string): boolean =>
        !this.#known.has(name) && ["policy", "normal", "mock"].some((one) => this.#find(`${this.root}/${name}/${one}`));
      const name = freeName([wanted, `${wanted}-policy`], holdsOther);
      const pathOf = (module: string): string => `${this.root}/${name}/${module}${this.extension}`;
      return this.#known.get(name) ?? { name, typeName: pascalCase(wanted), existing: undefined, pathOf };
    });
  }

  holding(policy: Policy): Folder | undefined {
    return this.existing.find(({ existing }) => existing!.policy.node === policy.node);
  }

  hasMember(name: string): boolean {
    return this.existing.some(({ existing }) => existing!.policy.members.has(name));
  }
}

/** How the normal binding that exists forwards a member, if it does. */
export function forwarderIn({ existing }: Folder, member: string): Forwarder | undefined {
  const normal = existing && existing.file.findBinding(existing.policy, "normal");
  return normal && existing.file.memberOf(normal, member)?.forwarder;
}

export function defaultLiteral(file: Analysis, module: Module = file.module): ts.ObjectLiteralExpression | undefined {
  const entity = file.resolveExport(module, "default", "value");
  const value = entity?.kind === "declared" && entity.module === module && file.initialValueOf(entity.nodes[0]!);
  return value && file.ts.isObjectLiteralExpression(value) ? value : undefined;
}

/** The form of the normal binding that exists. A default export that is not a literal cannot be added to. */
export function formOfNormal({ existing }: Folder): "exports" | "literal" | "closed" | undefined {
  const normal = existing && existing.file.findBinding(existing.policy, "normal");
  if (!normal) return undefined;
  return !normal.hasDefault ? "exports" : defaultLiteral(existing.file, normal.module) ? "literal" : "closed";
}
