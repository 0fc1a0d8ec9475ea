import fc from "fast-check";
import * as Normal from "policybind/fs/normal";
import { fakeFs } from "policybind/fs/mock";
import { fakeSystem } from "policybind/system/mock";
import { tmpdir } from "node:os";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { perform, sequence } from "./fs-operations.js";

// For a longer search: FS_SEQUENCES=20000 FS_SEED=7
const numRuns = Number(process.env.FS_SEQUENCES ?? 300);
const seed = Number(process.env.FS_SEED ?? 1);

// The fake is Linux, and other systems have other errors.
if (process.platform !== "linux") test("the fake can be made", () => assert.equal(fakeFs().snapshot(), {}));
else {
  test("random sequences of calls agree with a real folder", async () => {
    // Root is refused nothing, so it could not show the permission errors.
    const isRoot = process.geteuid!() === 0;
    if (isRoot) process.seteuid!(65534);
    process.umask(0o022);
    const agrees = fc.asyncProperty(sequence, async (operations) => {
      const root = Normal.realpathSync(Normal.mkdtempSync(`${tmpdir()}/policybind-fs-`));
      try {
        const expected = await perform(Normal, root, operations);
        const fake = operations.length % 2 === 0 ? fakeFs({ [root]: null }) : fakeSystem({ cwd: root });
        fake.chmodSync(root, 0o700);
        (await perform(fake, root, operations)).forEach((outcome, index) => assert.equal(outcome, expected[index]));
      } finally {
        Normal.rmSync(root, { recursive: true });
      }
    });
    try {
      const { failed, counterexample, errorInstance } = await fc.check(agrees, { numRuns, seed });
      const { details, stack } = (errorInstance ?? {}) as any;
      assert.not(
        failed,
        `Seed ${seed}:\n${counterexample?.[0].map((one) => JSON.stringify(one)).join("\n")}\n${details || stack}`,
      );
    } finally {
      if (isRoot) process.seteuid!(0);
    }
  });
}

test.run();
