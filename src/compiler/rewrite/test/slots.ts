import type ts from "typescript";
import { memberOf } from "../../analyse/binding-members.js";
import { bindingNameOf, findBinding, hasDefaultExport, linkedBinding, selectedName } from "../../analyse/bindings.js";
import type { Context } from "../../analyse/context.js";
import type { Member } from "../../analyse/members.js";
import type { BindingValue, Source } from "../../analyse/plan.js";
import { isPlatformFunction } from "../../../source/platform.js";
import type { Policy } from "../../analyse/policies.js";
import type { PolicyParameter, Template } from "../../analyse/templates.js";
import { initialValueOf } from "../../analyse/values.js";
import { memo } from "../../../source/files.js";
import { isPrimitiveLiteral } from "../../../source/syntax.js";
import { stemOf } from "../../../source/paths.js";
import type { PolicyInfo } from "../../../runtime/shared.js";
import { linkedBindings } from "../../config/settings.js";
import { dots } from "../edits.js";
import type { Output } from "../output.js";
import { specifierFor } from "../specifiers.js";

interface Selected {
  readonly name: string;
  usedAt?: ts.Node;
}

/** Writes the expressions that give a test build its slots. */
export class Slots {
  readonly #parameters = new Map<PolicyParameter, Map<Policy, string>>();
  readonly #selected = new Map<Policy, Selected>();

  constructor(private readonly output: Output) {}

  get runtime(): string {
    return this.output.import("policybind/runtime", "*", "$runtime");
  }

  /** `usedAt` is given where the binding itself is needed, and not just the policy. */
  selected(policy: Policy, usedAt?: ts.Node): string {
    // The runtime must be the first import, to be ready for a call that comes round an import cycle.
    void this.runtime;
    const entry = memo(this.#selected, policy, (): Selected => ({ name: this.output.freshName(`$${policy.name}`) }));
    entry.usedAt ??= usedAt;
    return `${entry.name}()`;
  }

  parameter(parameter: PolicyParameter, policy: Policy): string {
    const names = memo(this.#parameters, parameter, () => new Map<Policy, string>());
    return memo(names, policy, () => this.output.freshName(`$${parameter.name}_${policy.name}`));
  }

  /** A template's factory's parameter list, and the list of what they are by default. */
  ofTemplate({ slots }: Template): { parameters: string; selected: string } {
    return {
      parameters: slots.map(({ parameter, policy }) => this.parameter(parameter, policy)).join(", "),
      selected: `[${slots.map(({ parameter, policy }) => this.selected(policy, parameter.node)).join(", ")}]`,
    };
  }

  of(source: Source, usedAt?: ts.Node): string {
    if (source.kind === "parameter") return this.parameter(source.parameter, source.policy);
    if (source.kind === "selected") return this.selected(source.policy, usedAt);
    const { policy, values } = source;
    const method = values.length === 1 && this.#isLinked(policy, values[0]!) ? "link" : "bind";
    return `${this.selected(policy)}.${method}(${values.map((value) => this.#value(value)).join(", ")})`;
  }

  /** Under the seal, a binding that production links keeps the static rule, so that the modes agree. */
  #isLinked(policy: Policy, value: BindingValue): boolean {
    const { context } = this.output;
    const name = context.settings.sealed ? bindingNameOf(context, policy, value) : undefined;
    if (name === undefined || name === "mock") return false;
    const production = linkedBindings(context.workspace.productionSettings(context.trail), policy.folderName);
    return [...production, ...(context.settings.select.get(policy.folderName) ?? [])].includes(name);
  }

  #value(value: BindingValue): string {
    const { output } = this;
    const location = value.locate();
    let text = location?.kind === "local" ? location.text : "undefined";
    if (location?.kind === "import") {
      const { from, name, path } = location;
      const specifier = typeof from === "string" ? from : specifierFor(output.context, from);
      const wanted = /^(?:\*|=|default)$/.test(name) ? stemOf(specifier ?? "") : name;
      if (specifier !== undefined) text = output.import(specifier, name, `$${wanted}`) + dots(path);
      else
        output.context.report("unreachableValue", value.node, {
          name: value.text,
          reason: "its package does not export its module",
          advice: "Import it as a value, not as a type.",
        });
    }
    return value.isNamespace ? `${this.runtime}.bindingModule(${text}, ${hasDefaultExport(value.module!)})` : text;
  }

  /** Declares a function for each selected slot. Functions are hoisted, so they work before the module has run. */
  finish(): void {
    const { output } = this;
    const { context } = output;
    for (const [policy, { name, usedAt }] of this.#selected) {
      const binding = usedAt && linkedBinding(context, policy, selectedName(context, policy), usedAt);
      if (usedAt) output.noteBinding(policy.folderName, selectedName(context, policy), binding?.module.path);
      const namespace =
        binding &&
        output.import(output.specifierOfBinding(binding, usedAt), "*", `$${policy.folderName}_${binding.name}`);
      const load = namespace ? `, () => ${this.runtime}.bindingModule(${namespace}, ${binding.hasDefault})` : "";
      const members = [...policy.members.values()];
      const info: PolicyInfo = {
        id: policy.id,
        name: policy.name,
        members: members.map((member) => member.name),
        values: members.filter((member) => isValue(context, policy, member)).map((member) => member.name),
        open: policy.open,
      };
      output.append(`function ${name}() { return ${this.runtime}.selected(${name}, ${JSON.stringify(info)}${load}); }`);
    }
  }
}

/** A guard lets a function be taken but not a value. Where the policy does not tell which, the Normal binding may. */
function isValue(context: Context, policy: Policy, { name, kind }: Member): boolean {
  if (kind !== "unknown" || findBinding(context, policy, selectedName(context, policy))) return kind === "value";
  const { ts } = context;
  const normal = findBinding(context, policy, "normal");
  const member = normal && memberOf(context, normal, name);
  const { forwarder, node } = member ?? {};
  if (forwarder?.form === "alias" || forwarder?.form === "property") {
    const { root, path } = forwarder.target;
    if ("global" in root) return isPlatformFunction(undefined, [root.global, ...path]) === false;
    return (
      isPlatformFunction(root.specifier, /^(?:\*|=|default)$/.test(root.name) ? path : [root.name, ...path]) === false
    );
  }
  const value = node && (initialValueOf(context, node) ?? (node as ts.VariableDeclaration).initializer);
  return (
    !!value &&
    (isPrimitiveLiteral(ts, value) ||
      ts.isObjectLiteralExpression(value) ||
      ts.isArrayLiteralExpression(value) ||
      ts.isNewExpression(value))
  );
}
