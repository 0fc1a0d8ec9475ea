import type ts from "typescript";
import type { Slot, Template } from "../../compiler/inspect.js";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { positionOf } from "../../source/module.js";
import { splitPath } from "../../source/syntax.js";
import type { Area } from "../../system-apis.js";
import { catalogue } from "../catalogue.js";
import type { TypedProject } from "../typed-project.js";
import type { ApiUse } from "./api-uses.js";
import { memberBehind } from "./forwarded.js";
import { PackageLeaks } from "./packages.js";
import { Reach, takes, type Chain } from "./reach.js";

const stockAreas: readonly Area[] = ["clock", "fetch", "fs", "net", "process", "random"];

function directLeak(project: TypedProject, template: Template, use: ApiUse): Diagnostic | undefined {
  const details = { template: template.name, api: use.name };
  for (const { policy, parameter } of template.slots) {
    const member = memberBehind(project.contextOf(template.node), policy, use);
    if (member === undefined) continue;
    const through = { ...details, member, policy: policy.name, parameter: parameter.name };
    return createDiagnostic(catalogue.bypassedMember, positionOf(use.node), through);
  }
  const stock = use.area && stockAreas.includes(use.area) ? `, such as policybind/${use.area}` : "";
  return use.area && createDiagnostic(catalogue.systemApi, positionOf(use.node), { ...details, stock });
}

function describeChain(template: Template, { policy }: Slot, { calls, end }: Chain): Diagnostic {
  const names = [template.name, ...calls.map(({ name }) => name), end.name];
  const steps = [...calls.slice(1), end].map(({ node, name }, at) => ({
    ...positionOf(node),
    message: `'${names[at + 1]}' ${node !== end.node || end.kind === "template" ? `calls '${name}'` : `uses ${name}`}.`,
  }));
  const position = positionOf(calls[0]!.node);
  const details = { template: template.name, policy: policy.name, chain: names.join(" -> ") };
  const functions = [...new Set(calls.map(({ name }) => `'${name}'`))].join(" and ");
  if (end.kind === "forwarded") {
    return createDiagnostic(catalogue.bypassedThrough, position, { ...details, functions, member: end.member }, steps);
  }
  const access = end.kind === "access" ? ", and write policy<T>()" : "";
  const forMethod = calls.some(({ name }) => name.includes("."))
    ? " For an instance member, it goes on the class."
    : "";
  const holder = calls.find(({ isHolder }) => isHolder);
  const advice = holder
    ? `'${holder.name}' was filled outside the template. Fill it inside, or make it a template that returns the value.`
    : `Give ${functions} a type parameter \`T extends ${policy.name}\`${access}. Callers need not change.${forMethod}`;
  return createDiagnostic(catalogue.droppedBinding, position, { ...details, advice }, steps);
}

export class LeakCheck {
  readonly #reach: Reach;
  readonly #packages: PackageLeaks;

  constructor(private readonly project: TypedProject) {
    this.#reach = new Reach(project);
    this.#packages = new PackageLeaks(project, this.#reach);
  }

  intoPackages(source: ts.SourceFile): Diagnostic[] {
    return this.#packages.in(source);
  }

  /** Whether a member is reached through a name that the module, not the template, took from `policy<Fs>()`. */
  #isHeldOutside(template: Template, node: ts.Expression): boolean {
    const { ts } = this.project;
    const { root } = splitPath(ts, node);
    const [declaration] = ts.isIdentifier(root) ? template.module.scopes.find(root.text, root, "value") : [];
    return declaration !== undefined && !ts.findAncestor(declaration, (at) => at === template.node);
  }

  #droppedBindings(template: Template, slot: Slot): Diagnostic[] {
    const { policy, parameter } = slot;
    const { calls, accesses } = this.#reach.summaryOf(template.node);
    const dropped = (node: ts.Node, advice: string): Diagnostic =>
      createDiagnostic(catalogue.droppedBinding, positionOf(node), {
        template: template.name,
        policy: policy.name,
        chain: `${template.name} -> ${node.getText()}`,
        advice,
      });
    const held = accesses
      .filter(
        ({ source, node }) =>
          source.kind === "selected" && source.policy.id === policy.id && this.#isHeldOutside(template, node),
      )
      .map(({ node, member }) => dropped(node, `Write policy<${parameter.name}>().${member}.`));
    const called = calls.flatMap((call) => {
      if (takes(call, policy)) {
        return call.inherits
          ? []
          : dropped(
              call.node,
              `'${call.name}' got its binding outside the template. Name it inside, or take the value as a parameter.`,
            );
      }
      const chain = this.#reach.from(call, policy);
      return chain ? describeChain(template, slot, chain) : [];
    });
    return [...held, ...called];
  }

  in(source: ts.SourceFile): Diagnostic[] {
    const { project } = this;
    // A static template's code is also its class's. The inner one knows best, and comes later.
    const found = new Map<string, Diagnostic>();
    for (const template of project.planOf(source).templates) {
      const { uses } = this.#reach.summaryOf(template.node);
      const direct = new Set<number>();
      for (const leak of uses.flatMap((use) => directLeak(project, template, use) ?? [])) {
        direct.add(leak.start);
        if (leak.code === catalogue.bypassedMember.code || !found.has(`${leak.start}`))
          found.set(`${leak.start}`, leak);
      }
      for (const slot of template.slots) {
        for (const leak of this.#droppedBindings(template, slot)) {
          if (!direct.has(leak.start)) found.set(`${leak.start} ${slot.policy.id}`, leak);
        }
      }
    }
    return [...found.values()];
  }
}
