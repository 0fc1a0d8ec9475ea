import type ts from "typescript";
import { cellName, checkedMember, memberOf, type BindingMember } from "../../analyse/binding-members.js";
import { linkedBinding, type Binding } from "../../analyse/bindings.js";
import { hasEffects } from "../../analyse/effects.js";
import type { Access, Holders, MemberReference, TakenMember, Use } from "../../analyse/plan.js";
import { dot, quote, type Editor } from "../edits.js";
import { rewriteHolders } from "../holders.js";
import type { Output } from "../output.js";
import { Inliner } from "./inline.js";
import { wiredName, type Wiring } from "./variants.js";

/** Wires uses of members straight to their bindings. */
export class Members {
  readonly #holders: ReadonlySet<ts.Node>;
  readonly #taken: ReadonlyMap<ts.Node, TakenMember>;

  constructor(private readonly output: Output) {
    const declarations = output.plan.sites.flatMap((site) => (site.kind === "holders" ? [...site.declarations] : []));
    this.#holders = new Set(declarations.map(([declaration]) => declaration));
    this.#taken = new Map(declarations.flatMap(([, members]) => members.map((taken) => [taken.element, taken])));
    if (!output.context.workspace.solution.linksSeveral) this.#releaseSubstitutedNames();
  }

  /** Lets `const { rm } = policy<Fs>()` become an import of `rm`, not of `rm$1`. */
  #releaseSubstitutedNames(): void {
    const { plan } = this.output;
    const left = new Map(plan.names);
    const uses = plan.sites.flatMap((site) => (site.kind === "access" ? (site.through ?? []) : []));
    for (const taken of [...this.#taken.values(), ...uses]) {
      // With one binding for each policy, every parameter has the selected one.
      if (!this.#isSubstituted({ ...taken, source: { kind: "selected", policy: taken.source.policy } }, [])) continue;
      const name = taken.element.name.getText();
      left.set(name, left.get(name)! - 1);
      if (left.get(name) === 0) this.output.release(name);
    }
  }

  #bindingOf({ source, nameNode }: MemberReference, wiring: Wiring): Binding | undefined {
    const { context } = this.output;
    return linkedBinding(context, source.policy, wiredName(context, source, wiring, context.settings)!, nameNode);
  }

  /** Whether a destructured name is dropped, and its uses wired like any other. */
  #isSubstituted(taken: TakenMember, wiring: Wiring): boolean {
    const binding = taken.isPlain ? this.#bindingOf(taken, wiring) : undefined;
    return binding !== undefined && memberOf(this.output.context, binding, taken.member)?.isMutable === false;
  }

  #inliner({ source }: MemberReference, wiring: Wiring): Inliner {
    return new Inliner(this.output, source.policy, (declaration) => {
      const taken = this.#taken.get(declaration);
      return taken ? this.#isSubstituted(taken, wiring) : this.#holders.has(declaration);
    });
  }

  holders(editor: Editor, site: Holders, wiring: Wiring): void {
    rewriteHolders(editor, site, (taken) => {
      if (this.#isSubstituted(taken, wiring)) return undefined;
      const use = editor.ts.isIdentifier(taken.element.name) ? "take" : "read";
      return this.#wire(taken, use, taken.element, wiring, () => false) ?? "undefined";
    });
  }

  access(editor: Editor, site: Access, wiring: Wiring): void {
    if (site.through && !this.#isSubstituted(site.through, wiring)) return;
    const text = this.#wire(
      site,
      site.use,
      site.node,
      wiring,
      ({ forwarder }) => !!forwarder && this.#inliner(site, wiring).call(editor, forwarder, site.node),
    );
    if (text !== undefined) editor.expression(site.node, text);
  }

  /** The text for a member. Nothing if `inlineCall` has dealt with it, or there is an error. */
  #wire(
    reference: MemberReference,
    use: Use,
    place: ts.Node,
    wiring: Wiring,
    inlineCall: (member: BindingMember) => boolean,
  ): string | undefined {
    const { output } = this;
    const { context } = output;
    const binding = this.#bindingOf(reference, wiring);
    const member = binding && checkedMember(context, binding, reference, use);
    if (!member) return undefined;
    output.noteBinding(binding.policy.folderName, binding.name, binding.module.path);
    if (member === "absent") return "(void 0)";

    const needsReceiver = member.needsReceiver && binding.policy.members.get(reference.member)?.kind !== "value";
    if (this.#mayInline(binding)) {
      const text =
        member.forwarder && this.#inliner(reference, wiring).value(member.forwarder, use, place, needsReceiver);
      if (text !== undefined || inlineCall(member)) {
        if (hasEffects(context, binding.implementation))
          output.importForEffect(output.specifierOfBinding(binding, place));
        return text;
      }
    }
    // policybind is a development dependency, so its stock bindings are not there to import in production.
    const isStock = binding.module.source.isDeclarationFile && context.isStock(binding.module.path);
    const copy =
      isStock && member.forwarder && this.#inliner(reference, wiring).copy(member.forwarder, reference.member, use);
    if (copy) return copy;
    return this.#imported(binding, reference.member, use, needsReceiver, member, place);
  }

  /** `tsc -b` rebuilds a project only when a reference's declarations change, which they do only if we stamp them. */
  #mayInline({ module: { path } }: Binding): boolean {
    const { workspace } = this.output.context;
    return !workspace.isBuiltElsewhere(path) || workspace.solution.ownerOf(path).settings !== undefined;
  }

  #imported(
    binding: Binding,
    name: string,
    use: Use,
    needsReceiver: boolean,
    member: BindingMember,
    place: ts.Node,
  ): string {
    const { output } = this;
    const { workspace, trail, module } = output.context;
    const specifier = output.specifierOfBinding(binding, place);
    // Node shows an ES module a copy of a CommonJS module's exports, and the whole of them as the default.
    const crossesFormats =
      workspace.isCommonJs(binding.module.path, trail) && !workspace.isCommonJs(module.path, trail);
    if (!binding.hasDefault) {
      const usesCell = use === "write" || (member.isWritable && crossesFormats);
      if (!usesCell && !member.mayBeAbsent) return output.import(specifier, name, name, place);
      const text = usesCell
        ? `${output.import(specifier, cellName(name), cellName(name))}.value`
        : output.import(specifier, "*", binding.policy.folderName) + dot(name);
      return use === "call" ? `(0, ${text})` : text;
    }
    const inner = crossesFormats && workspace.program && !binding.module.exports.has("export=") ? ".default" : "";
    const object = output.import(specifier, "default", binding.policy.folderName, place) + inner;
    return use === "take" && needsReceiver
      ? `${output.helper("bound", "boundMember", boundMember)}(${object}, ${quote(name)})`
      : object + dot(name);
  }
}

/** Like `bind`, but it gives the same function each time, and leaves a class its static members. */
const boundMember = (name: string): string =>
  `function ${name}(object, key) {\n` +
  "  const member = object[key];\n" +
  '  if (typeof member !== "function") return member;\n' +
  `  const objects = (${name}.cache ??= new WeakMap());\n` +
  "  const bound = objects.get(object) ?? objects.set(object, new WeakMap()).get(object);\n" +
  "  const apply = (target, _, args) => Reflect.apply(target, object, args);\n" +
  "  return bound.get(member) ?? bound.set(member, new Proxy(member, { apply })).get(member);\n" +
  "}";
