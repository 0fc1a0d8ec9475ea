import { test } from "uvu";
import { planted } from "../../kit/search/planted.js";
import { proves } from "../../kit/search/support.js";

// Mapping the stacks of thousands of failing runs would take much of the time.
process.setSourceMapsEnabled(false);

for (const [name, program] of Object.entries(planted)) {
  test(`${name} is found, and its twin passes, with each of 20 seeds`, async () => {
    for (let seed = 1; seed <= 20; seed++) await proves(program, seed * 7919);
  });
}

test.run();
