import type { Diagnostic } from "../source/diagnostic.js";
import { editSources } from "./edit/index.js";
import type { Style } from "./edit/style.js";
import { generateBindings } from "./generate/index.js";
import { Concessions } from "./plan/concessions.js";
import type { Plan } from "./plan/index.js";
import { concede } from "./verify/concede.js";
import type { Draft, NewError, Verifier } from "./verify/errors.js";

export interface Attempt {
  readonly plan: Plan;
  readonly draft: Draft;
  readonly notes: readonly Diagnostic[];
  readonly errors: readonly NewError[];
}

/** Each attempt gives something up, so there is an end anyway. This keeps a hopeless case from taking long. */
const limit = 12;

/** Plans, writes up and checks until the result adds no error, or there is nothing more to give up. */
export function settle(makePlan: (concessions: Concessions) => Plan, style: Style, verifier: Verifier): Attempt {
  const from = (concessions: Concessions): Attempt => {
    for (let count = 1; ; count++) {
      const attempt = tryPlan(makePlan(concessions), style, verifier);
      const { size } = concessions;
      if (count < limit) concede(attempt.plan, attempt.draft, attempt.errors);
      if (concessions.size === size) return attempt;
    }
  };
  const first = from(new Concessions());
  const { concessions } = first.plan;
  if (first.errors.length > 0 || concessions.uses.size === 0 || concessions.owners.size === 0) return first;
  // Uses are blamed first, and may have been blamed for what turned out to be a template's fault.
  const forgiving = concessions.copy();
  forgiving.uses.clear();
  const second = from(forgiving);
  return second.errors.length === 0 ? second : first;
}

function tryPlan(plan: Plan, style: Style, verifier: Verifier): Attempt {
  const bindings = generateBindings(plan, style);
  const sources = editSources(plan, style, bindings);
  const edited = [...sources].map(([path, edits]) => [path, edits.apply()] as const);
  const texts = new Map([...edited.filter(([path, text]) => text !== sources.get(path)!.original), ...bindings.texts]);
  const draft = { sources, bindings: bindings.texts, texts };
  const errors = texts.size > 0 ? verifier.newErrors(draft) : [];
  return { plan, draft, notes: [...plan.notes, ...bindings.notes], errors };
}
