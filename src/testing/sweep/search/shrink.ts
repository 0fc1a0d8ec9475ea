// From a run that fails to one that fails in the same way with as few faults and reorderings as can be found.
import type { Hold, Plan } from "../plan.js";
import { afterTimers, afterTurns } from "../stage/loop.js";
import type { Run } from "../stage/run.js";
import type { Runner } from "./runner.js";

/** Counted in turns, not time, so that one seed gives one report. */
const budget = 100_000;

const sizeOf = ({ mishaps, holds, isHasty }: Plan): number => mishaps.length * 1e6 + holds.length + Number(isHasty);

export async function shrink(runner: Runner, failing: Run, failsAlike: (run: Run) => boolean): Promise<Run> {
  let best = failing;
  let spent = 0;
  const attempt = async (change: Partial<Plan>): Promise<boolean> => {
    if (spent > budget) return false;
    const run = await runner.trace({ ...best.plan, ...change });
    spent += 50 + run.stage.loop.turns;
    if (!failsAlike(run) || sizeOf(run.plan) >= sizeOf(best.plan)) return false;
    best = run;
    return true;
  };

  if (best.plan.holds.length > 0) await attempt({ holds: [] });
  if (best.plan.isHasty) await attempt({ isHasty: false });
  // The run with nothing wrong at all has been made already.
  for (let at = best.plan.mishaps.length - 1; at >= 0 && sizeOf(best.plan) > 1e6; at--)
    await attempt({ mishaps: best.plan.mishaps.toSpliced(at, 1) });

  /** Many short waits often do what one long one would. */
  const holdOne = async (ids: Iterable<number>): Promise<void> => {
    const ends = best.stage.loop.lagged > 0 ? [afterTurns, afterTimers] : [afterTurns];
    for (const id of new Set(ids))
      for (const until of ends) if (best.plan.holds.length > 1) await attempt({ holds: [[id, until]] });
  };
  const dropHolds = async (): Promise<void> => {
    for (let width = best.plan.holds.length >> 1; width > 0; width >>= 1)
      for (let at = best.plan.holds.length - width; at >= 0; at = Math.min(at, best.plan.holds.length) - width)
        await attempt({ holds: best.plan.holds.toSpliced(at, width) });
  };
  /** Drops one hold, and makes an earlier one last as long as that did. */
  const joinHolds = async (): Promise<void> => {
    for (let at = best.plan.holds.length - 1; at > 0; at = Math.min(at, best.plan.holds.length) - 1) {
      const { holds } = best.plan;
      for (let earlier = at - 1; earlier >= Math.max(0, at - 2); earlier--) {
        const joined: Hold = [holds[earlier]![0], holds[at]![1]];
        if (await attempt({ holds: holds.with(earlier, joined).toSpliced(at, 1) })) break;
      }
    }
  };

  await dropHolds();
  await holdOne([...best.plan.holds.map(([id]) => id), ...best.stage.loop.rivals.slice(0, 200)]);
  for (let size = Infinity; best.plan.holds.length > 1 && best.plan.holds.length < size;) {
    size = best.plan.holds.length;
    await joinHolds();
    await dropHolds();
  }
  return best;
}
