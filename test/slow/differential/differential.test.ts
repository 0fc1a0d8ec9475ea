import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, succeeds } from "../../support/project.js";

const { SEED = "1", PROGRAMS = "300" } = process.env;

test("generated programs log what their twins do, in both modes", () => {
  const output = succeeds(
    new Project().node("--experimental-vm-modules", join(import.meta.dirname, "batch.js"), SEED, PROGRAMS),
  );
  assert.match(output, `of ${PROGRAMS} programs, `);
});

test.run();
