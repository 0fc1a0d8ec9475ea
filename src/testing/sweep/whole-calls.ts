// The sweep that needs nothing of its binding: whole calls fail, one in each run, in whatever order they come.
import type { AnyFault, Via } from "../faults/fault.js";
import { fits, wrapperOf } from "../faults/injector.js";
import type { Site } from "../messages/site.js";
import { clearRealTimeout, later, setRealTimeout } from "../node.js";
import { wrap } from "../wrap.js";
import { describeError, isAssertion, type Ending } from "./ending.js";
import type { Options, Outcome, SweepResult } from "./options.js";
import { reportCases, reportFirstRun, type Case, type Finding } from "./report/cases.js";
import { Trial, type Step } from "./trial.js";
import { checkAgainst, noCallToFail } from "./validate.js";

class CaseTrial extends Trial {
  target: Case | undefined;

  protected faultFor({ invocation, nth }: Step): AnyFault | undefined {
    const { step, fault } = this.target ?? {};
    return step?.invocation.member === invocation.member && step.nth === nth ? fault : undefined;
  }
}

export async function sweepWholeCalls(site: Site, options: Options, firstBinding: object): Promise<SweepResult> {
  const { faults = [{}] } = options;
  const only = options.only as number | undefined;
  const seen = new Map<string, Via>();
  const first = await attempt(options, firstBinding, seen, undefined);
  if (first.problems.length > 0) throw site.error(reportFirstRun(first), { cause: first.cause });

  const { steps } = first.trial;
  const cases = steps.flatMap((step) =>
    faults.filter((fault) => fits(fault, step.invocation, step.traits)).map((fault) => ({ step, fault })),
  );
  if (cases.length === 0) throw site.error(noCallToFail);
  if (only !== undefined && !cases[only - 1])
    throw new RangeError(`\`only\` is ${only}, but the sweep has cases 1 to ${cases.length}.`);

  const findings: Finding[] = [];
  for (const [index, target] of cases.entries()) {
    if (only !== undefined && only !== index + 1) continue;
    const result = await attempt(options, await options.binding(), seen, target);
    if (result.problems.length > 0) findings.push({ ...result, number: index + 1, target });
  }
  const runs = only === undefined ? cases.length : 1;
  if (findings.length > 0) throw site.error(reportCases(findings, runs), { cause: findings[0]!.cause });
  return { calls: steps.length, runs };
}

async function attempt(
  options: Options,
  binding: object,
  seen: Map<string, Via>,
  target: Case | undefined,
): Promise<Omit<Finding, "number" | "target">> {
  const { handles = [], timeout = 10_000 } = options;
  const trial = new CaseTrial(wrapperOf(binding, "sweep"), seen, handles);
  trial.target = target;
  if (!target) checkAgainst(trial.surface, options);
  const faultless = wrap(binding);

  const ending = await within(timeout, async () => options.run(trial.surface));
  // A close that was not awaited, or a peer that hangs up in turn, takes a few turns of the event loop.
  for (let turn = 0; turn < 2 || (turn < 20 && trial.hasLeaks); turn++)
    await new Promise<void>((resolve) => later(resolve));
  const problems = [...trial.violations(), ...trial.misusedHandles()];
  const [fault] = trial.failures.values();
  let cause: unknown;
  if (!ending) problems.push(`The run did not finish within ${timeout} ms.`);
  else if (!ending.ok && (!target || isAssertion(ending.error))) {
    cause = ending.error;
    if (!problems.includes((cause as Error | undefined)?.message ?? ""))
      problems.push(`The run threw ${describeError(cause)}`);
  } else if (target && !fault) {
    problems.push("This run never made that call. Each run must start alike: make all of its state in `binding`.");
  } else {
    try {
      await options.check?.({ ...ending, fault } as Outcome<unknown>, faultless);
    } catch (error) {
      problems.push(`The check threw ${describeError((cause = error))}`);
    }
  }
  await trial.release(faultless);
  return { trial, problems, cause };
}

/** How `action` ends, or nothing if it takes too long. */
function within(timeout: number, action: () => Promise<unknown>): Promise<Ending | undefined> {
  return new Promise((resolve) => {
    const timer = setRealTimeout(() => resolve(undefined), Math.min(timeout, 2 ** 31 - 1));
    const end = (ending: Ending): void => (clearRealTimeout(timer), resolve(ending));
    action().then(
      (value) => end({ ok: true, value }),
      (error: unknown) => end({ ok: false, error }),
    );
  });
}
