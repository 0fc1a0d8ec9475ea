import "policybind/seal";
import strict from "node:assert/strict";
import { pbkdf2 } from "node:crypto";
import fs from "node:fs";
import fsp from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { fakeFs } from "policybind/fs/mock";
import { fakeSystem } from "policybind/system/mock";
import { sweep } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { planted } from "./planted.js";
import { casesIn, reportOf } from "./support.js";

/** Every value that `run` gives. */
async function valuesOf(run: () => unknown, keys: object = {}): Promise<string[]> {
  const values = new Set<string>();
  const check = ({ value }: { value?: unknown }) => void values.add(String(value));
  await sweep({ binding: () => fakeSystem(), run, check, faults: [], schedules: 40, seed: 1, ...keys });
  return [...values].sort();
}

/** The order in which `count` things happen. */
const logged = (count: number, start: (log: (name: string) => () => void) => void) => () =>
  new Promise((resolve) => {
    const names: string[] = [];
    start((name) => () => names.push(name) === count && resolve(names.join(" ")));
  });

test("what Node keeps in order stays in order", async () => {
  const run = logged(8, (log) =>
    fs.stat("/", () => {
      fs.stat("/", () => setTimeout(log("last"), 50));
      setTimeout(log("3ms"), 3);
      setTimeout(log("1ms"), 1);
      setTimeout(log("1ms-too"), 1);
      setImmediate(() => (log("immediate")(), queueMicrotask(log("microtask"))));
      setImmediate(log("immediate-too"));
      process.nextTick(log("tick"));
    }),
  );
  assert.equal(await valuesOf(run), [await run()]);
});

test("two calls in a row never overtake an immediate, though one can", async () => {
  const run = logged(3, (log) => {
    setImmediate(log("immediate"));
    fs.stat("/", () => (log("one")(), fs.stat("/", log("two"))));
  });
  assert.equal(await valuesOf(run), ["immediate one two", "one immediate two"]);
});

test("calls finish in any order, not only that in which they took effect", async () => {
  const run = () => new Promise((resolve) => [1, 2].forEach(() => fs.mkdir("/d", (error) => resolve(error?.code))));
  assert.equal(await valuesOf(run), ["EEXIST", "undefined"]);
});

test("a background call can take effect before the next synchronous one, and that replays", async () => {
  const run = () => Promise.all([fsp.unlink("/a"), fs.existsSync("/a")]);
  const check = ({ value }: { value?: unknown[] }) => strict.ok(value![1]);
  const options = {
    binding: () => fakeSystem({ files: { "/a": "" } }),
    run,
    check,
    faults: [],
    schedules: 20,
    seed: 1,
  };
  const [only] = casesIn(await reportOf(sweep(options)));
  assert.match(await reportOf(sweep({ ...options, only })), /unlink[^]*the code goes on/);
});

test("two writes at once can mix, on a fakeFs too", async () => {
  const texts = new Set<unknown>();
  await sweep({
    binding: () => fakeFs(),
    run: (disk) => Promise.all(["a long first text", "short"].map((text) => disk.promises.writeFile("/a", text))),
    check: (_, disk) => void texts.add(disk.snapshot()["/a"]),
    faults: [],
    schedules: 40,
    seed: 1,
  });
  assert.equal([...texts].sort(), ["a long first text", "short", "shortg first text"]);
});

test("a timer overtakes a call only within the lag", async () => {
  const race = (limit: number) => () => Promise.race([fsp.stat("/").then(() => "call"), sleep(limit, "timer")]);
  assert.equal(await valuesOf(race(1000)), ["call", "timer"]);
  assert.equal(await valuesOf(race(1001)), ["call"]);
  assert.equal(await valuesOf(race(1), { lag: 0 }), ["call"]);
  assert.equal(await valuesOf(race(60_000), { lag: Infinity }), ["call", "timer"]);
});

test("time jumps when nothing else can go on, but waits for work that is real", async () => {
  assert.equal(await valuesOf(() => sleep(86_400_000).then(Date.now), { schedules: 1 }), ["86400000"]);
  const work = async () => (await promisify(gzip)("text"), await promisify(pbkdf2)("a", "b", 99, 8, "sha1"), "work");
  assert.equal(await valuesOf(() => Promise.race([work(), sleep(5000, "timer")]), { schedules: 3 }), ["work"]);
});

test("a loop that polls does not starve what it waits for", async () => {
  async function run() {
    const writing = sleep(5).then(() => fsp.mkdir("/d"));
    while (!(await fsp.stat("/d").catch(() => false)));
    return writing;
  }
  assert.equal(await valuesOf(run, { schedules: 4 }), ["undefined"]);
});

test("throwing in another order fails, unless the check asks how the run ended", async () => {
  const run = () => Promise.all([fsp.mkdir("/d"), fsp.stat("/d")]);
  const options = { binding: () => fakeSystem(), run, faults: [], schedules: 20, seed: 1 };
  assert.match(await reportOf(sweep({ ...options, check() {} })), "The run threw Error: ENOENT");
  await sweep({ ...options, check: ({ ok, error }) => strict.ok(ok || (error as any).code === "ENOENT") });
});

test("a failure is shrunk to one reordering, and one seed gives one report, also in sweeps at once", async () => {
  const options = { ...planted["check, then act"]!.options(false), schedules: 30, seed: 1 };
  const [first, second] = await Promise.all([reportOf(sweep(options)), reportOf(sweep(options))]);
  assert.is(first, second);
  assert.match(first, "(seed: 1)");
  assert.match(casesIn(first).join(), /^hold:\w+:\w+$/);
});

test.run();
