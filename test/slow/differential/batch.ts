// node --experimental-vm-modules batch.js SEED COUNT
import fc from "fast-check";
import { programOf } from "./program.js";
import { compare } from "./run.js";

const [seed, numRuns] = process.argv.slice(2).map(Number);
let [lines, refused] = [0, 0];

const numbers = fc.array(fc.noBias(fc.nat(5039)), { maxLength: 1500, size: "max" });
const property = fc.asyncProperty(fc.noBias(numbers), async (drawn) => {
  const compared = await compare(programOf(drawn));
  if (compared === undefined) refused++;
  else lines += compared;
});
const result = await fc.check(property, { seed, numRuns, endOnFailure: process.env.NO_SHRINK !== undefined });

if (result.counterexample) {
  for (const [file, text] of Object.entries(programOf(result.counterexample[0]).files))
    console.log(`=== ${file}\n${text}`);
  console.log(
    `Program ${result.numRuns} of seed ${seed} differs from its twin: ${(result.errorInstance as Error).message}`,
  );
  process.exitCode = 1;
} else
  console.log(
    `Seed ${seed}: of ${result.numRuns} programs, ${result.numRuns - refused} agree with their twins over ${lines} logged lines, and ${refused} are rightly refused.`,
  );
