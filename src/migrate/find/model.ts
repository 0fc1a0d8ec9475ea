import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import type { Api } from "../../system-apis.js";

/** An import or a global, as the code spelt it. */
export interface Root {
  /** Nothing for a global. For a module of the project, its path. */
  readonly module?: string;
  /** The global, or the export: `*` is the namespace and `=` is `require`. */
  readonly name: string;
  /** What the code called it. */
  readonly localName: string;
}

/** Where an expression gets its value: a root, and the properties read from it. */
export interface Origin {
  readonly root: Root;
  readonly path: readonly string[];
  /** The same, with the project's re-exports followed to their end. */
  readonly source: { readonly root: Root; readonly path: readonly string[] };
  /** The imports and constants that the value came through. */
  readonly aliases: readonly ts.Node[];
  /** The module is loaded on demand, and must stay so. */
  readonly isLazy: boolean;
  /** The load on demand that it comes from, which will become an import. */
  readonly hoisted?: ts.Node;
}

export const isWholeModule = (name: string): boolean => name === "*" || name === "=";

export function apiOf({ root, path }: Origin["source"]): Api {
  return { module: root.module, path: isWholeModule(root.name) ? path : [root.name, ...path] };
}

export interface ApiTarget {
  readonly kind: "api";
  readonly origin: Origin;
  /** It is there because of `--api`. */
  readonly isAdded: boolean;
}

/** A module-level variable that becomes policy state. */
export interface StateVariable {
  readonly kind: "state";
  readonly file: Analysis;
  readonly declaration: ts.VariableDeclaration;
  readonly name: string;
  readonly isConstant: boolean;
  readonly type: ts.TypeNode;
  readonly policy: string;
}

/** A piece of code that can be moved to a policy. */
export interface Use {
  readonly file: Analysis;
  /** An expression, or an element of a destructuring `const`. */
  readonly node: ts.Node;
  /** The policy's folder. */
  readonly policy: string;
  /** For people: `fs.readFileSync`. */
  readonly api: string;
  readonly target: ApiTarget | StateVariable;
  /** It ends or narrows the flow of control, which TypeScript sees only through an annotated name. */
  readonly affectsFlow?: boolean;
  /** `node` is a whole module, and this is one of the members that an object will have in its place. */
  readonly key?: string;
  /** No test is likely to care, so it makes no template by itself. */
  readonly isTrivial?: boolean;
}

/** A concrete type that becomes an associated type. */
export interface HandleType {
  readonly kind: "handle";
  readonly name: string;
  readonly symbol: ts.Symbol;
  readonly policy: string;
  /** The module that exports it, or nothing for a global, and its name from there. */
  readonly module: string | undefined;
  readonly spelling: string;
  readonly references: readonly { readonly file: Analysis; readonly node: ts.TypeReferenceNode }[];
}
