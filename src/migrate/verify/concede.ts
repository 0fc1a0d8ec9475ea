import type { Plan } from "../plan/index.js";
import type { Member } from "../plan/members.js";
import { concedeInCode, concedeInDeclaration } from "./concede-code.js";
import { changedDeclaration } from "./declarations.js";
import type { Draft, NewError } from "./errors.js";

/** Gives up the least that may be to blame for each error, so that one odd line does not hold up a whole project. */
export function concede(plan: Plan, draft: Draft, errors: readonly NewError[]): void {
  // One cause often gives several errors, and must not be made to pay for each.
  const earlier = plan.concessions.copy();
  for (const error of errors) {
    const text = draft.bindings.get(error.path);
    const file = plan.codebase.file(error.path);
    if (text !== undefined) concedeInBinding(plan, error, text, earlier.fakes);
    else if (error.code === changedDeclaration) concedeInDeclaration(plan, file!, error);
    else if (file) concedeInCode(plan, file, error, earlier);
  }
}

function concedeInBinding(plan: Plan, error: NewError, text: string, earlier: ReadonlyMap<string, string>): void {
  const { concessions, members } = plan;
  const { path, position, code, message } = error;
  const modules = ["policy", "normal", "mock"] as const;
  const own = members.filter(({ folder, isNew }) => isNew && modules.some((one) => folder.pathOf(one) === path));
  const [line = ""] = text.slice(text.lastIndexOf("\n", position) + 1).split("\n", 1);
  const [named] = line
    .split(/[^\p{ID_Continue}$]+/u)
    .flatMap((word): Member[] => own.filter(({ name }) => name === word));

  if (named?.folder.pathOf("mock") !== path || earlier.get(named.name) === "absent") {
    const uses = (named ? [named] : own).flatMap((member) => member.uses);
    concessions.leave(uses, `${code}: ${message}`);
  } else if (code === "TS2339" || code === "TS2551" || earlier.has(named.name)) {
    concessions.fakes.set(named.name, "absent");
  } else if (!concessions.fakes.has(named.name)) concessions.fakes.set(named.name, "cast");
}
