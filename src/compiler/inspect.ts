// The one door for `check`, `migrate` and `init`, which ask what the build sees. Hosts use index.ts.
import type ts from "typescript";
import type { Module } from "../source/module.js";
import { isTypeScript } from "../source/paths.js";
import type { Meaning } from "../source/scopes.js";
import { memberOf, type BindingMember } from "./analyse/binding-members.js";
import { bindingNames, findBinding, isBesidePolicy, type Binding } from "./analyse/bindings.js";
import { Context } from "./analyse/context.js";
import { hasEffects } from "./analyse/effects.js";
import { nextHop } from "./analyse/hops.js";
import { analyse } from "./analyse/index.js";
import { resolveExport, type Declared, type Entity } from "./analyse/names.js";
import type { Plan } from "./analyse/plan.js";
import { compositionOf, compositionOfDeclared, policiesIn, type Composition, type Policy } from "./analyse/policies.js";
import {
  hasBody,
  overloadsOf,
  policyParametersOf,
  templateAt,
  templateOf,
  type Generic,
  type PolicyParameter,
  type Template,
} from "./analyse/templates.js";
import { initialValueOf, resolveValue } from "./analyse/values.js";

export { hasDefaultExport } from "./analyse/bindings.js";
export type { Forwarder, Target } from "./analyse/forwarders.js";
export type { Access } from "./analyse/plan.js";
export type { Slot } from "./analyse/templates.js";
export { useOf } from "./analyse/uses.js";
export { readProject, type Project } from "./config/project.js";
export { isOwnEntry, linkedBindings, transformName, type Mode } from "./config/settings.js";
export { Compiler } from "./index.js";
export type { Workspace } from "./workspace.js";
export type { Binding, Entity, Generic, Plan, Policy, PolicyParameter, Template };

export const noPlan: Plan = { templates: [], sites: [], accessImports: new Set(), names: new Map() };

/** One file as the build sees it. */
export class Analysis extends Context {
  /** What the build does to the file. */
  get plan(): Plan {
    const { path } = this.module;
    return this.memo("plan", path, () => (isTypeScript(path) ? analyse(this) : noPlan));
  }

  resolveExport(module: Module, name: string, meaning: Meaning): Entity | undefined {
    return resolveExport(this, module, name, meaning);
  }

  resolveValue(module: Module, node: ts.Expression): Entity | undefined {
    return resolveValue(this, module, node);
  }

  initialValueOf(node: ts.Node): ts.Expression | undefined {
    return initialValueOf(this, node);
  }

  hasEffects(module: Module): boolean {
    return hasEffects(this, module);
  }

  policiesIn(module: Module): Policy[] {
    return policiesIn(this, module.path);
  }

  compositionOf(module: Module, type: ts.Node): Composition {
    return compositionOf(this, module, type);
  }

  compositionOfDeclared(entity: Declared): Composition | undefined {
    return compositionOfDeclared(this, entity);
  }

  isBesidePolicy(path: string): boolean {
    return isBesidePolicy(this, path);
  }

  bindingNames(policy: Policy): string[] {
    return bindingNames(this, policy);
  }

  findBinding(policy: Policy, name: string): Binding | undefined {
    return findBinding(this, policy, name);
  }

  memberOf(binding: Binding, name: string): BindingMember | undefined {
    return memberOf(this, binding, name);
  }

  nextHop(module: Module, name: string): { specifier: string; name: string } | undefined {
    return nextHop(this, module, name);
  }

  templateAt(module: Module, node: Generic): Template | undefined {
    return templateAt(this, module, node);
  }

  templateOf(entity: Entity | undefined): Template | undefined {
    return templateOf(this, entity);
  }

  policyParametersOf(module: Module, node: Generic): PolicyParameter[] {
    return policyParametersOf(this, module, node);
  }

  overloadsOf(node: Generic): Generic[] {
    return overloadsOf(this, node);
  }

  hasBody(node: Generic): boolean {
    return hasBody(this, node);
  }
}
