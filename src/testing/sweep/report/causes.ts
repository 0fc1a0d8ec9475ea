import { indent, plural } from "../../messages/print.js";
import type { SweepResult } from "../options.js";
import { encodePlan } from "../plan.js";
import type { Failure } from "../search/causes.js";
import { describeCoverage, grouped } from "./coverage.js";
import { timeline } from "./timeline.js";
import { mishapText, placeOf, withShortPaths } from "./words.js";

function headline({ run }: Failure): string {
  const { holds, isHasty } = run.plan;
  const troubles = [
    ...(holds.length > 0 ? [`another order, with ${plural(holds.length, "step")} held back`] : []),
    ...run.mishaps.happened.map(mishapText),
    ...(isHasty ? ["the run ends before work that it started"] : []),
  ];
  return troubles.join(", and ") || "the first run went wrong, with no fault";
}

const only = ({ run }: Failure): string => `\`only: ${JSON.stringify(encodePlan(run.plan))}\``;

function describeOther(failure: Failure): string {
  const { call } = failure.run.mishaps.happened.findLast(({ mishap }) => mishap.kind !== "crash") ?? {};
  const lost = failure.problem.lost?.length ? `, losing ${failure.problem.lost.join("; ")}` : "";
  return `${headline(failure)}${lost}${placeOf(call) && `, at ${placeOf(call)}`} (${only(failure)})`;
}

/** Problems that one and the same run shows best share its timeline. */
function byRun(causes: readonly (readonly Failure[])[]): (readonly Failure[])[][] {
  const groups = new Map<string, (readonly Failure[])[]>();
  for (const cause of causes) {
    const key = only(cause[0]!) + cause[0]!.problem.lost?.join();
    groups.set(key, [...(groups.get(key) ?? []), cause]);
  }
  return [...groups.values()];
}

function describeCause(lists: readonly (readonly Failure[])[], index: number): string {
  const first = lists[0]![0]!;
  const others = new Set(lists.flatMap((list) => list.slice(1).map(describeOther)));
  const details = [
    timeline(first.run.events, first.problem.lost),
    ...lists.map((list) => withShortPaths(list[0]!.problem.text.trimEnd())),
    `To run just this case, add ${only(first)} to the sweep.`,
    first.run.isUnrepeatable
      ? "It passed when it was run again, so something outside `binding` differs between runs."
      : "",
    ...(others.size > 0 ? ["It fails in the same way when:", indent([...others].join("\n"))] : []),
  ];
  return `Cause ${index + 1}: ${headline(first)}\n${indent(details.filter(Boolean).join("\n"))}`;
}

/** `result` is that of a sweep that went through all its runs. */
export function reportCauses(
  causes: readonly (readonly Failure[])[],
  failedRuns: number,
  seed: number,
  result: Required<SweepResult> | undefined,
): string {
  const groups = byRun(causes);
  // The run with no fault is one more.
  const share = result?.runs
    ? ` in ${grouped(failedRuns)} of ${grouped(result.runs + 1)} runs, with ${plural(groups.length, "cause")}`
    : "";
  return [
    `The sweep failed${share} (seed: ${seed}).`,
    ...groups.map(describeCause),
    ...(result ? [describeCoverage(result)] : []),
  ].join("\n\n");
}
