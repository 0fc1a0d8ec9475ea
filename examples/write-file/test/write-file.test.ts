import assert from "node:assert/strict";
import type { Fs } from "policybind/fs";
import { fakeFs } from "policybind/fs/mock";
import { calls, errno, sweep, withFaults } from "policybind/testing";
import { test } from "uvu";
import { naiveWriteFile } from "../src/naive.js";
import { writeFile } from "../src/write-file.js";

test("success", () => {
  const fs = fakeFs();
  writeFile<typeof fs>("/a", "héllo");
  assert.equal(fs.readFileSync("/a", "utf8"), "héllo");
});

test("open fails, so there is nothing to close", () => {
  const fs = withFaults(fakeFs(), { on: "openSync", error: errno("EACCES") });
  assert.throws(() => writeFile<typeof fs>("/a", "text"), /EACCES: permission denied, open '\/a'/);
  assert.equal(calls(fs, "closeSync").length, 0);
});

test("short writes are continued, also in the middle of a character", () => {
  const fs = withFaults(fakeFs(), { on: "writeSync", short: 2 });
  writeFile<typeof fs>("/a", "héllo");
  assert.equal(fs.readFileSync("/a", "utf8"), "héllo");
  assert.equal(calls(fs, "writeSync").length, 3);
});

test("close fails", () => {
  const fs = withFaults(fakeFs(), { on: "closeSync", error: errno("EIO") });
  assert.throws(() => writeFile<typeof fs>("/a", "text"), { code: "EIO", syscall: "close" });
});

test("when a write and then the close fail, the caller hears of the write", () => {
  const fs = withFaults(fakeFs(), { on: "writeSync", error: errno("ENOSPC") }, { on: "closeSync" });
  assert.throws(() => writeFile<typeof fs>("/a", "text"), { code: "ENOSPC", syscall: "write" });
});

/** Fails each call in turn, and makes each write short in turn. */
const sweepOver = (run: (fs: Fs) => void) =>
  sweep({
    binding: () => fakeFs(),
    run,
    faults: [{ error: errno("EIO") }, { short: 1 }],
    check({ ok, error, fault }, fs) {
      if (ok) assert.equal(fs.readFileSync("/a", "utf8"), "text");
      assert.equal(error, fault?.error);
    },
  });

test("a sweep finds nothing wrong", async () => {
  assert.deepEqual(await sweepOver((fs) => writeFile<typeof fs>("/a", "text")), { calls: 3, runs: 4 });
});

test("a sweep finds the handle that the naive version leaks, and the text that it loses", async () => {
  await assert.rejects(
    sweepOver((fs) => naiveWriteFile<typeof fs>("/a", "text")),
    /Case 2: writeSync[^]*Never closed: the handle from openSync[^]*Case 3: writeSync.* moves at most 1 byte/,
  );
});

test.run();
