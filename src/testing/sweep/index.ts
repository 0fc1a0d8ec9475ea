import { listOf, type AnyFault, type Via } from "../faults/fault.js";
import { fits } from "../faults/injector.js";
import { checkFault, checkKeys, checkMember } from "../faults/validate.js";
import { Site } from "../messages/site.js";
import { clearRealTimeout, later, setRealTimeout } from "../node.js";
import { wrap, type Members } from "../wrap.js";
import type { AnyHandleRule, Outcome, SweepOptions, SweepResult } from "./options.js";
import { describeError, reportCases, reportFirstRun, type Finding } from "./report.js";
import { Trial, type Case } from "./trial.js";

type Options = Omit<SweepOptions<object, object, unknown>, "faults" | "handles"> & {
  faults?: readonly AnyFault[];
  handles?: readonly AnyHandleRule[];
};

/**
 * Runs a test once to list its calls, then again with each call failing in turn. After every run it checks your
 * invariant, and that every handle opened was closed exactly once. It rejects with a report of the cases that fail.
 *
 * @example
 * await sweep({
 *   binding: () => fakeFs({ "/a": "old" }),
 *   run: (fs) => save<typeof fs>("/a", "new"),
 *   check: ({ ok }, fs) => assert.equal(fs.readFileSync("/a", "utf8"), ok ? "new" : "old"),
 * });
 */
export function sweep<B extends object, R>(options: SweepOptions<B, Members<B>, R>): Promise<SweepResult> {
  return sweepFrom(new Site(sweep), options as unknown as Options);
}

async function sweepFrom(site: Site, options: Options): Promise<SweepResult> {
  checkKeys("sweep()'s argument", options, ["binding", "run", "check", "faults", "handles", "only", "timeout"]);
  if (typeof options.binding !== "function" || typeof options.run !== "function")
    throw new TypeError("sweep() needs two functions: `binding`, to make a fresh binding for each run, and `run`.");
  const { faults = [{}], only } = options;
  const seen = new Map<string, Via>();
  const first = await attempt(options, seen, undefined);
  if (first.problems.length > 0) throw site.error(reportFirstRun(first), { cause: first.cause });

  const { steps } = first.trial;
  const cases = steps.flatMap((step) =>
    faults.filter((fault) => fits(fault, step.invocation, step.traits)).map((fault) => ({ step, fault })),
  );
  if (cases.length === 0)
    throw site.error(
      "The sweep found no call to fail. Does `run` use the binding that it is given, as in f<typeof fs>()?",
    );
  if (only !== undefined && !cases[only - 1])
    throw new RangeError(`\`only\` is ${only}, but the sweep has cases 1 to ${cases.length}.`);

  const findings: Finding[] = [];
  for (const [index, target] of cases.entries()) {
    if (only !== undefined && only !== index + 1) continue;
    const result = await attempt(options, seen, target);
    if (result.problems.length > 0) findings.push({ ...result, number: index + 1, target });
  }
  const runs = only === undefined ? cases.length : 1;
  if (findings.length > 0) throw site.error(reportCases(findings, runs), { cause: findings[0]!.cause });
  return { calls: steps.length, runs };
}

function checkOptions(binding: object, { faults = [], handles = [] }: Options): void {
  for (const fault of faults) checkFault(binding, fault, []);
  for (const rule of handles) {
    checkKeys("A handle rule", rule, ["open", "close", "method", "opened", "closed"]);
    if (rule.open === undefined || (rule.close ?? rule.method) === undefined)
      throw new TypeError("A handle rule needs `open`, and `close` or `method`.");
    for (const name of [...listOf(rule.open), ...listOf(rule.close)]) checkMember(binding, name);
  }
}

/** An assertion inside `run` is the test failing, not the code under test reporting the fault. */
const isAssertion = (error: unknown): boolean =>
  /^(Assertion|AssertionError|VerificationError)$/.test(String((error as Error | undefined)?.name)) ||
  "matcherResult" in Object(error);

async function attempt(
  options: Options,
  seen: Map<string, Via>,
  target: Case | undefined,
): Promise<Omit<Finding, "number" | "target">> {
  const { handles = [], timeout = 10_000 } = options;
  const binding = await options.binding();
  const trial = new Trial(binding, seen, handles, target);
  if (!target) checkOptions(trial.surface, options);
  const faultless = wrap(binding);

  const ending = await within(timeout, async () => options.run(trial.surface));
  // A close that was not awaited, or a peer that hangs up in turn, takes a few turns of the event loop.
  for (let turn = 0; turn < 2 || (turn < 20 && trial.hasLeaks); turn++)
    await new Promise<void>((resolve) => later(resolve));
  const problems = trial.problems();
  let cause: unknown;
  if (!ending) problems.push(`The run did not finish within ${timeout} ms.`);
  else if (!ending.ok && (!target || isAssertion(ending.error))) {
    cause = ending.error;
    if (!problems.includes((cause as Error | undefined)?.message ?? ""))
      problems.push(`The run threw ${describeError(cause)}`);
  } else if (target && !trial.failed) {
    problems.push("This run never made that call. Each run must start alike: make all of its state in `binding`.");
  } else {
    try {
      await options.check?.({ ...ending, fault: trial.failed } as Outcome<unknown>, faultless);
    } catch (error) {
      problems.push(`The check threw ${describeError((cause = error))}`);
    }
  }
  await trial.release(faultless);
  return { trial, problems, cause };
}

type Ending = { ok: true; value: unknown } | { ok: false; error: unknown };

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
