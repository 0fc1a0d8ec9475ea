import { test } from "uvu";
import { planted } from "./planted.js";
import { proves } from "./support.js";

// Those that need few runs. test/slow/sweeps tries them all, with twenty seeds.
const quick = Object.entries(planted).filter(([, { options }]) => {
  const { schedules = 0, depth = 1 } = options(true);
  return schedules <= 10 && (schedules === 0 || depth === 1);
});

for (const [name, program] of quick)
  test(`${name} is found and replayed, and its twin passes`, () => proves(program, 1));

test.run();
