import "policybind/seal";
import strict from "node:assert/strict";
import fs from "node:fs";
import fsp from "node:fs/promises";
import { fakeFs } from "policybind/fs/mock";
import * as RealFs from "policybind/fs/normal";
import { fakeSystem, type FakeSystem } from "policybind/system/mock";
import { errno, sweep } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { rejection } from "../support.js";
import { casesIn, reportOf } from "./support.js";

const withA = () => fakeSystem({ files: { "/a": "old" } });
const oldOrNew = (_: unknown, system: Pick<FakeSystem, "readFileSync">) =>
  strict.match(system.readFileSync("/a", "utf8"), /^(old|new)$/);

test("an overwrite in place is found only with partial work, which a fakeFs must ask for", async () => {
  const run = (disk: Pick<FakeSystem, "writeFileSync">) => disk.writeFileSync("/a", "new");
  const binding = () => fakeFs({ "/a": "old" });
  assert.equal(await sweep({ binding, run, check: oldOrNew }), { calls: 1, runs: 1 });
  await sweep({ binding: withA, run, check: oldOrNew, partial: false });
  for (const swept of [
    () => sweep({ binding, run, check: oldOrNew, partial: true }),
    () => sweep({ binding: withA, run, check: oldOrNew }),
  ])
    assert.match(await reportOf(swept()), 'Cause 1: the write in writeFileSync("/a", "new") fails with EIO');
});

test("a whole-file write fails after none, some or all of its bytes, and never succeeds with some", async () => {
  const seen = new Set<string>();
  await sweep({
    binding: withA,
    run: () => fsp.writeFile("/a", "1234"),
    faults: [{ error: errno("ENOSPC") }],
    check: ({ error }, system) => void seen.add(`${(error as any)?.code ?? "ok"} ${system.snapshot()["/a"]}`),
  });
  assert.equal([...seen].sort(), ["ENOSPC ", "ENOSPC 12", "ENOSPC 1234", "ENOSPC old", "ok 1234"]);
});

test("rm and cp fail midway", async () => {
  for (const run of [() => fs.rmSync("/d", { recursive: true }), () => fsp.cp("/d", "/e", { recursive: true })]) {
    const counts = new Set<number>();
    await sweep({
      binding: () => fakeSystem({ files: { "/d": { a: "x", b: "x" } } }),
      run: (): unknown => run(),
      check: (_, system) => void counts.add(Object.values(system.snapshot()).filter((text) => text === "x").length),
    });
    assert.is(counts.size, 3);
  }
});

test("a power cut stops the run dead, and the check sees the test's state as it was then", async () => {
  for (const write of [fs.writeFileSync, fsp.writeFile]) {
    let hasGoneOn = false;
    const seen = new Set<string>();
    await sweep({
      binding: () => ((hasGoneOn = false), withA()),
      async run() {
        let hasThrown = true;
        try {
          await write("/a", "new");
          hasThrown = false;
        } finally {
          hasGoneOn = true;
          if (hasThrown) fs.writeFileSync("/rescue", "");
        }
      },
      check({ ok, crashed }, system) {
        strict.deepEqual([hasGoneOn, system.existsSync("/rescue"), system.openDescriptors()], [ok, false, []]);
        if (crashed) seen.add(system.readFileSync("/a", "utf8"));
      },
      faults: [],
      crashes: true,
    });
    assert.equal([...seen].sort(), ["", "n", "ne", "new", "old"]);
  }
});

test("a module's queue is not left locked by a power cut, for the check or for the next run", async () => {
  let last: Promise<unknown> = Promise.resolve();
  const save = (text: string) => (last = last.catch(() => {}).then(() => fsp.writeFile("/a", text)));
  const { covered } = await sweep({
    binding: withA,
    run: () => save("new"),
    check: async (_, system) => (await save("again"), strict.equal(system.readFileSync("/a", "utf8"), "again")),
    crashes: true,
  });
  assert.is(covered!.crashes, 4);
});

test("depth makes error paths fail, and the check is told of each fault", async () => {
  const seen: string[] = [];
  await sweep({
    binding: withA,
    run: () => fsp.unlink("/a").catch(() => fsp.stat("/a")),
    check: ({ faults }) => void seen.push(faults!.map(({ member }) => member).join()),
    depth: 5,
  });
  assert.equal([...new Set(seen)], ["", "promises.unlink", "promises.unlink,promises.stat"]);
});

test("one cause is shown once, and every cause is shown, whatever the temporary names", async () => {
  let count = 0;
  const report = await reportOf(
    sweep({
      binding: () => fakeSystem(),
      run() {
        for (let round = 0; round < 8; round++) {
          const fd = fs.openSync(`/tmp/${count++}`, "w");
          fs.writeSync(fd, "x");
          fs.fsyncSync(fd);
          fs.closeSync(fd);
        }
        void fsp.stat("/tmp");
      },
    }),
  );
  assert.equal(casesIn(report), ["call:writeSync:1", "call:promises.stat:1"]);
  assert.match(report, /failed in 17 of \d+ runs, with 2 causes/);
  assert.match(report, /Never closed[^]*at \S*faults\.test\.ts:\d+:\d+[^]*Nothing handles this rejection/);
});

test("an error that escapes a callback is reported, and the runner's listeners are back afterwards", async () => {
  const heard: unknown[] = [];
  const listener = (error: unknown) => void heard.push(error);
  process.on("uncaughtException", listener);
  const run = () => new Promise((resolve) => fs.stat("/a", (_, stats) => process.nextTick(() => resolve(stats.size))));
  const report = await reportOf(sweep({ binding: withA, run }));
  const listeners = process.listeners("uncaughtException");
  process.off("uncaughtException", listener);
  assert.match(report, "Nothing catches this error, which would end the process: TypeError");
  assert.equal([heard, listeners], [[], [listener]]);
});

test("a run that waits for ever is reported", async () => {
  const run = () => new Promise<void>((resolve) => fs.stat("/a", (error) => error ?? resolve()));
  assert.match(await reportOf(sweep({ binding: withA, run })), "it waits, and no call or timer is left to wake it");
});

test("exiting on an error, and closing a FileHandle again, are no failures", async () => {
  const exiting = () => new Promise<void>((resolve) => fs.stat("/a", (error) => (error ? process.exit(1) : resolve())));
  await sweep({ binding: withA, run: exiting });
  const closing = async () => {
    const file = await fsp.open("/a");
    await file.close().finally(() => file.close());
  };
  await sweep({ binding: withA, run: closing });
});

test("a system's controls do not fail", async () => {
  const run = (system: FakeSystem) => (system.snapshot(), system.advanceSync(1), system.statSync("/a"));
  assert.is((await sweep({ binding: withA, run })).runs, 1);
});

test("what only the first run does is left out, and runs that never repeat are refused", async () => {
  let count = 0;
  const once = () => (count++ === 0 && fs.statSync("/tmp"), fs.statSync("/a"));
  assert.ok(
    (await sweep({ binding: withA, run: once })).leftOut!.includes("faults in what only the very first run did"),
  );
  const growing = () => Array.from({ length: count++ }, () => fs.statSync("/a"));
  assert.match(await reportOf(sweep({ binding: withA, run: growing })), "Each run must start alike");
});

test("a long sweep shows its progress on a terminal, and ends with what it covered", async () => {
  const { stderr } = process;
  const [isTTY, write] = [stderr.isTTY, stderr.write];
  let shown = "";
  let onShown = () => {};
  const hasShown = new Promise<void>((resolve) => (onShown = resolve));
  Object.assign(stderr, { isTTY: true, write: (text: string) => ((shown += text), onShown(), true) });
  const run = (disk: Pick<FakeSystem, "statSync">) => disk.statSync("/");
  const check = () => hasShown;
  await sweep({ binding: withA, run, check }).finally(() => Object.assign(stderr, { isTTY, write }));
  assert.match(shown, /sweep: first run 0%, 0 runs, 0 failed[^]*passed\.\nCovered: 1 call in 1 run[^]*Left out: power/);
});

test("a sweep that cannot do what it is asked says so", async () => {
  const run = (disk: Pick<FakeSystem, "statSync">) => disk.statSync(".");
  const refusals: [object, string][] = [
    [{ depth: 0 }, "`depth` is a whole number"],
    [{ schedules: true }, "`schedules` is a whole number"],
    [{ seed: "1" }, "`seed` is a whole number"],
    [{ crashes: true }, "`crashes` needs a `check`"],
    [{ only: 2 }, "`only` takes the text"],
    [{ only: "call:statSync" }, "no case of this sweep"],
    [{ only: "call:statSync:9" }, "did not come about"],
    [{ run() {} }, "only in a sealed test"],
    [{ binding: () => RealFs, crashes: true, check() {} }, "`crashes` needs a fake disk"],
    [{ binding: () => RealFs, schedules: 5 }, "`schedules` works inside the stock fakes"],
  ];
  for (const [keys, message] of refusals)
    assert.match((await rejection(sweep({ binding: withA, run, ...keys }))).message, message);
});

test.run();
