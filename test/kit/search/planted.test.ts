import { test } from "uvu";
import { planted } from "./planted.js";
import { proves } from "./support.js";

// test/slow/sweeps tries twenty seeds.
for (const [name, program] of Object.entries(planted))
  test(`${name} is found and replayed, and its twin passes`, () => proves(program, 1));

test.run();
