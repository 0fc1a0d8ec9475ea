import type { AnyFault } from "../../faults/fault.js";
import { indent, plural, print, printUse } from "../../messages/print.js";
import { describeError } from "../ending.js";
import type { Step, Trial } from "../trial.js";

export interface Case {
  readonly step: Step;
  readonly fault: AnyFault;
}

/** A run that went wrong. */
export interface Finding {
  /** What `only` takes. */
  readonly number: number;
  readonly target: Case;
  readonly trial: Trial;
  readonly problems: readonly string[];
  readonly cause: unknown;
}

const shown = 5;

export function reportFirstRun({ problems }: Pick<Finding, "problems">): string {
  return `The sweep's first run went wrong, with no fault.\n\n${indent(problems.join("\n"))}`;
}

function describeFault({ target: { fault }, trial }: Finding): string {
  if (fault.short !== undefined) return `moves at most ${plural(fault.short, "byte")}`;
  if ("returns" in fault) return `returns ${print(fault.returns)}`;
  const [failed] = trial.failures.values();
  return failed ? `fails with ${describeError(failed.error)}` : "is to fail";
}

function describeFinding(finding: Finding): string {
  const { number, target, trial, problems } = finding;
  const { invocation, nth } = target.step;
  const use = printUse(trial.double.label(invocation.member), {
    ...invocation,
    args: [...trial.failures.values()][0]?.args ?? invocation.args,
  });
  const details = [
    `at ${invocation.site} (call ${nth} of ${invocation.member})`,
    ...problems,
    `To run just this case, add \`only: ${number}\` to the sweep.`,
  ];
  return `Case ${number}: ${use} ${describeFault(finding)}\n${indent(details.join("\n"))}`;
}

export function reportCases(findings: readonly Finding[], runs: number): string {
  const others = findings.slice(shown).map(({ number }) => number);
  return [
    `The sweep failed in ${findings.length} of ${plural(runs, "case")}.`,
    ...findings.slice(0, shown).map(describeFinding),
    ...(others.length > 0 ? [`The other cases that failed: ${others.join(", ")}.`] : []),
  ].join("\n\n");
}
