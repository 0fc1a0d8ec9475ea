import type ts from "typescript";
import { linkedBindings, type Analysis, type Binding, type Policy } from "../../compiler/inspect.js";
import { specifierOf } from "../../source/imports.js";
import { folderOf, isTypeScript, nameOf, withoutExtension } from "../../source/paths.js";
import type { TypedProject } from "../typed-project.js";

export interface Candidate {
  readonly binding: Binding;
  /** Its name or the configuration says that it is a binding. Otherwise its members have to. */
  readonly isCertain: boolean;
}

/** A policy, with all that is needed to check its bindings. */
export interface Subject {
  readonly context: Analysis;
  readonly policy: Policy;
  /** Its own members, also those that only types can list. */
  readonly members: ReadonlyMap<string, ts.Symbol>;
  /** The policies that it extends, and their members. */
  readonly bases: ReadonlyMap<Policy, readonly string[]>;
  readonly candidates: readonly Candidate[];
}

function propertiesOf({ checker, program }: TypedProject, policy: Policy): ts.Symbol[] {
  const source = program.getSourceFile(policy.module.path);
  const node = source?.statements.find(({ pos }) => pos === policy.node.pos);
  const properties = node ? checker.getTypeAtLocation(node).getProperties() : [];
  return properties.filter(({ name }) => !name.startsWith("__@"));
}

function candidatesFor(context: Analysis, policy: Policy, members: readonly string[]): Candidate[] {
  const { ts, workspace, trail } = context;
  const linked = workspace.solution.projects.flatMap(({ settings }) =>
    settings ? linkedBindings(settings, policy.folderName) : [],
  );
  const modules = context
    .bindingNames(policy)
    .filter((name) => !/\.(?:test|spec)$/.test(name))
    .flatMap((name) => context.findBinding(policy, name) ?? []);
  const named = modules.filter(({ name }) => ["normal", "mock", ...linked].includes(name));
  // A module that a binding is built from need not be whole.
  const parts = new Set(named.map(({ module }) => module));
  for (const module of parts) {
    for (const statement of module.source.statements) {
      const specifier = specifierOf(ts, statement);
      const path = specifier === undefined ? undefined : workspace.resolve(specifier, module.path, trail);
      const part = modules.find((binding) => binding.module.path === path);
      if (part) parts.add(part.module);
    }
  }
  const mayHaveMembers = ({ module, hasDefault }: Binding): boolean =>
    hasDefault || module.stars.length > 0 || members.some((name) => module.exports.has(name));
  return modules
    .filter((binding) => named.includes(binding) || (!parts.has(binding.module) && mayHaveMembers(binding)))
    .map((binding) => ({ binding, isCertain: named.includes(binding) }));
}

/** `interface FakeClock extends Clock` has the form of a policy, but is more often the type of a mock with its controls. */
export function mayBeOnlyAType({ policy, bases }: Subject): boolean {
  const { path } = policy.module;
  const isBesideBase = [...bases.keys()].some(({ module }) => folderOf(module.path) === folderOf(path));
  return isBesideBase || (bases.size > 0 && withoutExtension(nameOf(path)) !== "policy");
}

/** The policies that a file declares. */
export function subjectsIn(project: TypedProject, source: ts.SourceFile): Subject[] {
  if (!isTypeScript(source.fileName) || !/\binterface\b/.test(source.text)) return [];
  const context = project.contextOf(source);
  const { module } = context;
  return context.policiesIn(module).map((policy) => {
    const nodes = module.scopes.find(policy.name, module.source, "type");
    const all = context.compositionOfDeclared({ kind: "declared", module, nodes })?.policies ?? [];
    const namesOf = (base: Policy): string[] => [
      ...new Set([...base.members.keys(), ...(base.open ? propertiesOf(project, base).map(({ name }) => name) : [])]),
    ];
    const bases = new Map(all.filter((one) => one !== policy).map((base) => [base, namesOf(base)]));
    const inherited = new Set([...bases.values()].flat());
    const own = propertiesOf(project, policy).filter(({ name }) => !inherited.has(name));
    const members = new Map(own.map((symbol) => [symbol.name, symbol]));
    return { context, policy, members, bases, candidates: candidatesFor(context, policy, [...members.keys()]) };
  });
}
