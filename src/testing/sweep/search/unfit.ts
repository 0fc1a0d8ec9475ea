import type { Run } from "../stage/run.js";
import { isSystem } from "../stage/system.js";
import { noCallToFail } from "../validate.js";
import type { Runner } from "./runner.js";

/** Why the sweep would pass without having tried what it was asked to, going by a run with no fault. */
export function unfitness({ stage, trial, mishaps, binding }: Run, { options, troubles }: Runner): string | undefined {
  const { partial, schedules = 0 } = options;
  const isDirected = isSystem(binding) || stage.hasSteps || stage.loop.turns > 0;
  const isIdle = trial.steps.length === 0 && !stage.hasSteps;
  const hasNothingToTry = troubles.faults.length > 0 && schedules === 0 && mishaps.possible.length === 0;
  if (isIdle || hasNothingToTry)
    return isSystem(binding)
      ? `${noCallToFail} Packages and Node's own modules reach a fakeSystem only in a sealed test: set "sealed": true, ` +
          'or import "policybind/seal" first.'
      : noCallToFail;
  if (troubles.crashes && stage.disks.length === 0)
    return "`crashes` needs a fake disk. Make a fakeSystem() or a fakeFs() in `binding`.";
  if ((partial || schedules > 0) && !isDirected)
    return `\`${partial ? "partial" : "schedules"}\` works inside the stock fakes, and this run used none. Make a fakeSystem() in \`binding\`.`;
  return undefined;
}
