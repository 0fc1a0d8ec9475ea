// Runs the production build in processes that contend for the real lock.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";

test("the lock is acquired, contended, abandoned and acquired again", async () => {
  const env = { ...process.env, TMPDIR: mkdtempSync(join(tmpdir(), "do-whatever-")) };
  const run = () => execFileSync(process.execPath, ["dist/src/main.js"], { env, encoding: "utf8" }).trim();
  assert.is(run(), "acquired");

  const owner = spawn(process.execPath, ["dist/src/main.js", "60000"], { env });
  try {
    await once(owner.stdout, "data");
    assert.is(run(), "timed out");
  } finally {
    owner.kill("SIGKILL");
  }
  await once(owner, "exit");
  assert.is(run(), "acquired, but its last owner died");
  assert.is(run(), "acquired");
  rmSync(env.TMPDIR, { recursive: true });
});

test.run();
