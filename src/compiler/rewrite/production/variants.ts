import { bindingNameOf } from "../../analyse/bindings.js";
import type { Context } from "../../analyse/context.js";
import type { Source } from "../../analyse/plan.js";
import type { Policy } from "../../analyse/policies.js";
import type { PolicyParameter, Template } from "../../analyse/templates.js";
import { linkedBindings, type Settings } from "../../config/settings.js";
import { quote } from "../edits.js";

/** One binding's name for each slot of a template. */
export type Variant = readonly string[];

/** The bindings of the template copies around some code. */
export type Wiring = readonly {
  readonly parameter: PolicyParameter;
  readonly policy: Policy;
  readonly binding: string;
}[];

export const maximumCopies = 256;

/** Every combination of linked bindings. The first is the selected one. */
export function variantsOf(context: Context, template: Template, settings: Settings): Variant[] {
  const choices = template.slots.map(({ policy }) => linkedBindings(settings, policy.folderName));
  const count = choices.reduce((product, { length }) => product * length, 1);
  if (count <= maximumCopies) {
    return choices.reduce<Variant[]>(
      (variants, names) => variants.flatMap((variant) => names.map((name) => [...variant, name])),
      [[]],
    );
  }
  context.report("limit", template.parameters[0]!.node, {
    what: `Making ${count} copies of '${template.name}'`,
    limit: `${maximumCopies} copies`,
    advice: "Link fewer bindings in 'select', or split the template so that each part takes fewer policies.",
  });
  return [choices.map((names) => names[0]!)];
}

/** What a copy's name has after the template's own: nothing for the selected bindings. */
export function suffixOf({ slots }: Template, variant: Variant, settings: Settings): string {
  const choices = slots.map(({ policy }) => linkedBindings(settings, policy.folderName));
  if (variant.every((name, index) => name === choices[index]![0])) return "";
  const escape = (name: string): string =>
    name.replace(/[^a-zA-Z0-9]/g, (character) => `_${character.charCodeAt(0).toString(16)}_`);
  return variant.map((name, index) => (choices[index]!.length > 1 ? `$${escape(name)}` : "")).join("");
}

export const wire = (outer: Wiring, { slots }: Template, variant: Variant): Wiring => [
  ...outer,
  ...slots.map((slot, index) => ({ ...slot, binding: variant[index]! })),
];

/** The name of the binding that a source gives. Nothing, and a report, if it is not one that `settings` links. */
export function wiredName(context: Context, source: Source, wiring: Wiring, settings: Settings): string | undefined {
  const { policy } = source;
  const linked = linkedBindings(settings, policy.folderName);
  if (source.kind === "selected") return linked[0];
  if (source.kind === "parameter") {
    // A parameter has no wiring where it is misplaced, which has been reported.
    return wiring.find((one) => one.parameter === source.parameter && one.policy === policy)?.binding ?? linked[0];
  }

  const [value] = source.values;
  const name = source.values.length === 1 ? bindingNameOf(context, policy, value!) : undefined;
  if (name && linked.includes(name)) return name;
  const advice = name
    ? `Keep this code out of the production build or, if it is to ship, link it: "select": { ${quote(policy.folderName)}: [${[...linked, name].map(quote).join(", ")}] }.`
    : "Keep this code out of the production build, or make the binding a module beside the policy and link it in 'select'.";
  return context.report("notLinked", value!.node, { text: value!.text, policy: policy.folderName, advice });
}
