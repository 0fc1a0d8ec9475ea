import type ts from "typescript";
import type { Settings } from "../config/settings.js";
import type { Module } from "../../source/module.js";
import type { Policy } from "./policies.js";
import type { PolicyParameter, Template } from "./templates.js";

/** The `X` of a `typeof X` in a policy argument. */
export interface BindingValue {
  readonly text: string;
  /** Where this file asks for it. */
  readonly node: ts.Node;
  /** The module that it is, or is the default export of. */
  readonly module: Module | undefined;
  readonly isNamespace: boolean;
  /** How this file gets its value. It reports why, and gives nothing, where it cannot. */
  locate(): ValueLocation | undefined;
}

export type ValueLocation =
  | { readonly kind: "local"; readonly text: string }
  | {
      readonly kind: "import";
      readonly from: Module | string;
      readonly name: string;
      readonly path: readonly string[];
    };

/** Where the binding for one policy comes from. */
export type Source = { readonly policy: Policy } & (
  | { readonly kind: "selected" }
  | { readonly kind: "parameter"; readonly parameter: PolicyParameter }
  /** With more than one value, their members decide at run time. */
  | { readonly kind: "values"; readonly values: readonly BindingValue[] }
);

/** `read` uses the value on the spot; `take` keeps it or passes it on, so it may be called later. */
export type Use = "call" | "new" | "read" | "take" | "write";

interface Placed {
  /** The innermost template around the site. */
  readonly template: Template | undefined;
}

export interface MemberReference {
  readonly source: Source;
  readonly member: string;
  /** The member's name, for diagnostics. */
  readonly nameNode: ts.Node;
}

/** `T.member`, or a use of a name that was destructured from the policy object. */
export interface Access extends Placed, MemberReference {
  readonly kind: "access";
  readonly node: ts.Expression;
  readonly use: Use;
  readonly through?: TakenMember;
}

/** One element of `const { a, b } = policy<T>()`. */
export interface TakenMember extends MemberReference {
  readonly element: ts.BindingElement;
  /** It is a plain, unexported `const`, so its uses could name the member instead. */
  readonly isPlain: boolean;
}

/** A variable statement in which some declarations hold or destructure the policy object. */
export interface Holders extends Placed {
  readonly kind: "holders";
  readonly node: ts.VariableDeclarationList;
  /** The members that each takes: none for `const T = policy<T>()`. */
  readonly declarations: Map<ts.VariableDeclaration, readonly TakenMember[]>;
}

/** A template that is named with a policy argument, or from inside another. */
export interface Instantiation extends Placed {
  readonly kind: "instantiation";
  readonly node: ts.Expression;
  readonly target: Template;
  /** One for each of the target's slots. */
  readonly sources: readonly Source[];
  readonly isInherited: boolean;
  /** It is named through a local, which has inherited already. */
  readonly isHeld: boolean;
  /** The settings that the target is built with. */
  readonly builtWith: Settings;
}

/** A call of `rebind<Fs>` or `mock<Fs>`, which must be told their policies. */
export interface Described extends Placed {
  readonly kind: "described";
  readonly node: ts.Expression;
  readonly policies: readonly Policy[];
  /** The first argument, if it is a binding module. */
  readonly moduleArgument: { readonly node: ts.Expression; readonly module: Module } | undefined;
}

export type Site = Access | Holders | Instantiation | Described;

/** Everything in one file that has to do with policies. */
export interface Plan {
  readonly templates: readonly Template[];
  readonly sites: readonly Site[];
  /** The declarations that import `policy` itself. */
  readonly accessImports: ReadonlySet<ts.Node>;
  /** Every variable name that the file declares or uses, and how many times. */
  readonly names: ReadonlyMap<string, number>;
}
