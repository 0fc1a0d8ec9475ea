import { runNode } from "./process.js";

/**
 * @typedef {object} Contender
 * @property {string} name
 * @property {import("./project.js").Project} project
 * @property {string[]} args Node's arguments.
 * @property {() => unknown} [before] Untimed, before each run.
 * @property {(output: string) => unknown} check Untimed, after each run. It throws unless the work was done.
 * @property {(output: string) => number} [read] The figure, if that is not the time that the process took.
 */

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

async function runOnce({ project, args, before, check }, options) {
  await before?.();
  const run = await runNode(project, args, options);
  await check(run.output);
  return run;
}

/**
 * Runs the contenders in turn, `repeats` times round, so that a change in the machine's speed falls on all alike.
 * A round before those fills the caches, and is where memory is measured, since watching it takes time.
 *
 * @param {Contender[]} contenders
 */
export async function race(contenders, repeats) {
  const results = [];
  for (const contender of contenders) {
    const { megabytes } = await runOnce(contender, { withMemory: true });
    results.push({ name: contender.name, megabytes, samples: [] });
  }
  for (let round = 0; round < repeats; round++) {
    for (const turn of contenders.keys()) {
      const index = (turn + round) % contenders.length;
      const { seconds, output } = await runOnce(contenders[index]);
      results[index].samples.push(contenders[index].read?.(output) ?? seconds);
    }
  }
  return new Map(results.map((result) => [result.name, { ...result, value: median(result.samples) }]));
}
