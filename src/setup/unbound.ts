import { createDiagnostic, type Diagnostic } from "../source/diagnostic.js";
import { catalogue } from "./catalogue.js";
import { asWord } from "./scripts/shell.js";
import type { Step } from "./scripts/step.js";
import type { Wired } from "./tools/index.js";
import type { Unbound, Wiring } from "./tools/wiring.js";

/** A script that would ship or run code in which `policy()` is not bound. */
export interface UnboundScript {
  readonly script: string;
  readonly effect: "ships" | "runs";
  /** `policybind check --built` follows it, so it fails. */
  readonly isGuarded: boolean;
  readonly diagnostic: Diagnostic;
}

const check = "policybind check --built";

function guard({ survey }: Wiring, step: Step, { output }: Unbound, mayAdd: boolean): boolean {
  const { scripts } = survey;
  if (step.has("--watch", "-w")) return false;
  // Without a path the check wants the whole package, which one part of a build does not make.
  const name = output === undefined && scripts.closureOf("build").has(step.script) ? "build" : step.script;
  if ([...scripts.closureOf(name)].some((one) => scripts.get(one)?.includes(check))) return true;
  const partial = name === "build" ? "" : " --partial";
  const path = output === undefined ? "" : ` ${asWord(survey.relative(output) || ".")}`;
  if (mayAdd) scripts.append(name, check + partial + path);
  return mayAdd;
}

/** With `guards`, each such build gets a check after it. */
export function reportUnbound(wiring: Wiring, { verdicts }: Wired, guards: boolean): UnboundScript[] {
  const found = new Map<string, UnboundScript>();
  for (const [step, verdict] of verdicts) {
    const { script } = step;
    if (!verdict || "binds" in verdict || found.get(script)?.effect === "ships") continue;
    const { effect, reason, advice } = verdict;
    const isGuarded = effect === "ships" && guard(wiring, step, verdict, guards);
    const consequence = isGuarded ? `It fails at \`${check}\`` : `It would ${effect.slice(0, -1)} code that throws`;
    const position = wiring.survey.scripts.locate(script);
    const diagnostic = createDiagnostic(catalogue.unboundScript, position, { script, reason, consequence, advice });
    found.set(script, { script, effect, isGuarded, diagnostic });
  }
  wiring.draft.diagnostics.push(...[...found.values()].map(({ diagnostic }) => diagnostic));
  return [...found.values()];
}
