import type ts from "typescript";
import type { Binding } from "../../compiler/inspect.js";
import {
  createDiagnostic,
  positionIn,
  suggestSpelling,
  type Diagnostic,
  type Position,
} from "../../source/diagnostic.js";
import { positionOf } from "../../source/module.js";
import { folderOf, isInstalled, nameOf, withoutExtension } from "../../source/paths.js";
import { isAmbient } from "../../source/syntax.js";
import { catalogue } from "../catalogue.js";
import type { Probe, Range } from "./probes.js";

export const nameNodeOf = (node: ts.Node): ts.Node => (node as ts.NamedDeclaration).name ?? node;

/** Where a binding starts: at its default export, or at the top of its file. */
export function positionOfBinding({ module }: Binding): Position {
  const [node] = module.exports.get("default") ?? module.exports.get("export=") ?? [];
  return node ? positionOf(node.getFirstToken() ?? node) : positionIn(module.path, module.text, 0);
}

/** Compares the members of one module with those of its policy. */
export class MemberCheck {
  readonly #checker: ts.TypeChecker;
  readonly #type: ts.Type;

  constructor(
    private readonly probe: Probe,
    program: ts.Program,
    /** Of the policy's file, with the probes in it. */
    private readonly typeErrors: readonly ts.Diagnostic[],
  ) {
    const source = program.getSourceFile(probe.subject.policy.module.path)!;
    const statement = source.statements.find(({ end }) => end === probe.declaration.end) as ts.VariableStatement;
    this.#checker = program.getTypeChecker();
    this.#type = this.#checker.getTypeAtLocation(statement.declarationList.declarations[0]!);
  }

  #property(member: string): ts.Symbol | undefined {
    return this.#checker.getApparentType(this.#type).getProperty(member);
  }

  /** Other modules stand beside policies too: helpers, barrels and, outside a folder of bindings, anything at all. */
  get isBinding(): boolean {
    const { members, policy } = this.probe.subject;
    const shared = [...members.keys()].filter((member) => this.#property(member)).length;
    const hasOwnFolder = withoutExtension(nameOf(policy.module.path)) === "policy";
    return this.probe.isCertain || (shared > 0 && (hasOwnFolder || shared > members.size / 2));
  }

  /** What implements a member, through any re-exports. */
  #declarationOf(member: string): ts.Declaration | undefined {
    const { ts } = this.probe.subject.context;
    const symbol = this.#property(member);
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol;
    return target?.valueDeclaration ?? target?.declarations?.[0];
  }

  #positionOf(member: string): Position {
    const { binding } = this.probe;
    const [exported] = binding.hasDefault ? [] : (binding.module.exports.get(member) ?? []);
    const node = exported ?? this.#declarationOf(member);
    return node && !isInstalled(node.getSourceFile().fileName) && !node.getSourceFile().isDeclarationFile
      ? positionOf(nameNodeOf(node))
      : positionOfBinding(binding);
  }

  #isDeclaredOnly(member: string): boolean {
    const node = this.#declarationOf(member);
    return !!node && !node.getSourceFile().isDeclarationFile && isAmbient(this.probe.subject.context.ts, node);
  }

  /** Whether a declaration of the policy, or any if none is named, has `Handle<this, "member">` or the like. */
  #mentions(member: string, within?: string): boolean {
    const { members } = this.probe.subject;
    const symbols = within === undefined ? [...members.values()] : [members.get(within)!];
    const texts = symbols.flatMap(({ declarations = [] }) => declarations.map((node) => node.getText()));
    return texts.some((text) => text.includes(`"${member}"`) || text.includes(`'${member}'`));
  }

  #adviceFor(member: string): string {
    const { binding, subject } = this.probe;
    const { context, members } = subject;
    const isAssociated = this.#mentions(member);
    if (binding.hasDefault && binding.module.exports.has(member)) {
      return "A module with a default export has that object's properties as its members. Move it there.";
    }
    const spare = this.#type
      .getProperties()
      .map(({ name }) => name)
      .filter((name) => !members.has(name));
    const near = suggestSpelling(member, spare);
    const misspelt = /^Did you mean '(.*)'\?$/.exec(near)?.[1];
    const hint = misspelt && member.length > 4 ? ` Is '${misspelt}' meant to be it?` : "";
    if (binding.hasDefault) {
      return isAssociated
        ? `Give the default export this associated type. In a class, write \`declare readonly ${member}: YourType\`.`
        : `Add '${member}' to the default export.${hint}`;
    }
    const [node] = binding.module.exports.get(member) ?? [];
    return isAssociated || (node && context.ts.isTypeAliasDeclaration(node))
      ? `Name the associated type with \`export declare const ${member}: YourType\`.`
      : `Export '${member}' from the binding.${hint}`;
  }

  #errorIn({ start, end }: Range): string | undefined {
    const { subject } = this.probe;
    const error = this.typeErrors.find((one) => one.start! >= start && one.start! < end && !one.reportsUnnecessary);
    const reason = error && subject.context.ts.flattenDiagnosticMessageText(error.messageText, "\n");
    return reason?.replace(/typeof import\("[^"]*\/([^"/]*)"[^)]*\)/g, "typeof $1");
  }

  /** Whether the binding has a member of its own making, as opposed to one that it passes on from a module in `folder`. */
  #implements(member: string, folder: string): boolean {
    const { binding, subject } = this.probe;
    const file = this.#declarationOf(member)?.getSourceFile().fileName;
    if (file === undefined || folderOf(file) === folder || this.#isDeclaredOnly(member)) return false;
    const hop = binding.hasDefault ? undefined : subject.context.nextHop(binding.module, member);
    if (!hop) return folderOf(file) === folderOf(binding.module.path);
    return folderOf(subject.context.moduleOf(hop.specifier, binding.module)?.path ?? "") !== folder;
  }

  #ignoredMembers(): Diagnostic[] {
    const { binding, subject } = this.probe;
    return [...subject.bases].flatMap(([base, members]) => {
      const home = folderOf(base.module.path);
      if (home === folderOf(binding.module.path)) return [];
      const related = [{ ...positionOf(base.node.name), message: `${base.name} is declared here.` }];
      return members
        .filter((member) => this.#implements(member, home))
        .map((member) => {
          const details = { member, base: base.name, binding: binding.name };
          return createDiagnostic(catalogue.ignoredMember, this.#positionOf(member), details, related);
        });
    });
  }

  run(): Diagnostic[] {
    const { binding, subject } = this.probe;
    const { context, policy, members } = subject;
    const { ts } = context;
    if (this.#type.flags & ts.TypeFlags.Any) {
      const reason = this.#errorIn(this.probe.declaration) ?? "its default export has the type `any`.";
      return [createDiagnostic(catalogue.uncheckable, positionOfBinding(binding), { reason })];
    }
    const isRequired = (member: string): boolean => !(members.get(member)!.flags & ts.SymbolFlags.Optional);
    const missing = [...members.keys()].filter((member) => !this.#property(member) && isRequired(member));

    const diagnostics = [...members].flatMap(([member, symbol]): Diagnostic | [] => {
      const details = { member, binding: binding.name, policy: policy.folderName };
      const [declared] = symbol.declarations ?? [];
      const asked = declared && !declared.getSourceFile().isDeclarationFile ? nameNodeOf(declared) : policy.node.name;
      const related = [{ ...positionOf(asked), message: "The policy asks for it here." }];
      if (missing.includes(member)) {
        const advice = this.#adviceFor(member);
        return createDiagnostic(catalogue.missingMember, positionOfBinding(binding), { ...details, advice }, related);
      }
      // Without an associated type, every member that uses it would seem wrong as well.
      if (!this.#property(member) || missing.some((other) => this.#mentions(other, member))) return [];
      const reason = this.#errorIn(this.probe.statements.get(member)!);
      if (reason)
        return createDiagnostic(catalogue.wrongMember, this.#positionOf(member), { ...details, reason }, related);
      const { kind, isReadonly } = policy.members.get(member) ?? {};
      const needsValue = !this.#mentions(member) && (kind === "function" || !isReadonly) && isRequired(member);
      return needsValue && this.#isDeclaredOnly(member)
        ? createDiagnostic(catalogue.emptyMember, this.#positionOf(member), details, related)
        : [];
    });
    return [...diagnostics, ...this.#ignoredMembers()];
  }
}
