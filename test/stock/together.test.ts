import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import FakeTimers from "@sinonjs/fake-timers";
import { policy } from "policybind";
import type { Clock } from "policybind/clock";
import unboundClock, { fakeClock } from "policybind/clock/mock";
import * as NormalClock from "policybind/clock/normal";
import type { Fetch } from "policybind/fetch";
import unboundFetch, { fakeFetch } from "policybind/fetch/mock";
import * as NormalFetch from "policybind/fetch/normal";
import type { Fs } from "policybind/fs";
import unboundFs, { fakeFs } from "policybind/fs/mock";
import * as NormalFs from "policybind/fs/normal";
import type { Process } from "policybind/process";
import unboundProcess, { fakeProcess } from "policybind/process/mock";
import NormalProcess from "policybind/process/normal";
import type { Random } from "policybind/random";
import unboundRandom, { fakeRandom } from "policybind/random/mock";
import * as NormalRandom from "policybind/random/normal";
import { rebind } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";

const { readFileSync, platform } = policy<Fs & Process>();
const run = promisify(policy<Process>().exec);
const read = promisify(policy<Fs>().read);

async function log<T extends Fs & Clock & Process>(): Promise<void> {
  const T = policy<T>();
  for (let line = 0; line < 2; line++) {
    await T.sleep(10);
    await T.promises.appendFile("/log", `${T.env.NAME}@${T.now()} `);
  }
}

test("concurrent tests have their own time, files and environment", async () => {
  const globals = () => [Date, Date.now, setTimeout, setImmediate, performance.now, process.hrtime, Math.random, fetch];
  const before = globals();
  async function run(NAME: string, now: number, how: "argument" | "rebind") {
    const [fs, clock, host] = [fakeFs(), fakeClock({ now }), fakeProcess({ env: { NAME } })];
    const done =
      how === "argument"
        ? log<typeof fs & typeof clock & typeof host>()
        : rebind<Fs & Clock & Process>({ ...fs, ...clock, ...host }, log);
    await clock.advance(20);
    assert.ok(globals().every((value, index) => value === before[index]));
    await done;
    return fs.snapshot()["/log"];
  }
  const logs = await Promise.all([run("a", 0, "argument"), run("b", 500, "rebind"), run("c", 900, "rebind")]);
  assert.equal(logs, ["a@10 a@20 ", "b@510 b@520 ", "c@910 c@920 "]);
});

async function useEverything(): Promise<unknown[]> {
  const fs = fakeFs({ "/d/a": "a" });
  const seen: unknown[] = [await fs.promises.readFile("/d/a", "utf8"), await promisify(fs.readdir)("/d")];
  for await (const { name } of await fs.promises.opendir("/d")) seen.push(name);
  seen.push(await text(fs.createReadStream("/d/a")));
  seen.push((await promisify(fakeProcess({ commands: { a: "a" } }).exec)("a")).stdout);
  seen.push(await (await fakeFetch({ "*": "a" }).fetch("https://a.test")).text());
  return seen;
}
const everything = ["a", ["a"], "a", "a", "a", "a"];

test("files, programs and fetch work while our clock is frozen", async () => {
  const clock = fakeClock();
  assert.equal(await rebind<Clock>(clock, useEverything), everything);
  assert.is(clock.now(), 0);
});

test("they and our clock work while the test runner's clock is frozen", async () => {
  const runners = FakeTimers.install({ now: 77, toNotFake: ["nextTick", "queueMicrotask"] });
  try {
    assert.equal(await useEverything(), everything);
    const clock = fakeClock();
    const [woke] = await Promise.all([clock.sleep(5).then(() => +new clock.Date()), clock.advance(5)]);
    assert.equal([woke, Date.now(), runners.countTimers()], [5, 77, 0]);
  } finally {
    runners.uninstall();
  }
});

test("file calls work even if the runner has frozen nextTick and microtasks", async () => {
  const fs = fakeFs({ "/d/a": "a" });
  const runners = FakeTimers.install({ toFake: ["nextTick", "queueMicrotask", "setImmediate", "setTimeout"] });
  try {
    const handle = await fs.promises.open("/d/a");
    const entry = await (await fs.promises.opendir("/d")).read();
    assert.equal([await handle.readFile("utf8"), entry!.name, await promisify(fs.readdir)("/d")], ["a", "a", ["a"]]);
  } finally {
    runners.uninstall();
  }
});

const stock = [
  { normal: NormalFs, unbound: unboundFs, fake: fakeFs() satisfies Fs },
  { normal: NormalClock, unbound: unboundClock, fake: fakeClock() satisfies Clock },
  { normal: NormalProcess, unbound: unboundProcess, fake: fakeProcess() satisfies Process },
  { normal: NormalRandom, unbound: unboundRandom, fake: fakeRandom() satisfies Random },
  { normal: NormalFetch, unbound: unboundFetch, fake: fakeFetch() satisfies Fetch },
];

test("every binding has every member, and no two fakes share a name", () => {
  for (const { normal, unbound, fake } of stock) {
    assert.equal(
      Object.keys(normal).filter((name) => !(name in fake && name in unbound)),
      [],
    );
  }
  // Either the disk or the process can answer for the temporary folder.
  const names = stock.flatMap(({ fake }) => Object.keys(fake)).filter((name) => name !== "tmpdir");
  assert.is(new Set(names).size, names.length);
});

test("without a binding every call and write throws, and names the fix", () => {
  const T = policy<Fs & Clock & Process & Random & Fetch>();
  assert.throws(() => readFileSync("/a"), /Fs\.readFileSync was used .* fakeFs\(\) from "policybind\/fs\/mock"/);
  assert.throws(() => T.promises.rm("/a"), /Fs\.promises\.rm/);
  assert.throws(() => new T.Date(), /Clock\.Date/);
  assert.throws(() => T.random(), /fakeRandom/);
  assert.throws(() => T.fetch("/a"), /fakeFetch/);
  assert.throws(() => T.stdout.write("a"), /Process\.stdout\.write/);
  assert.throws(() => (T.env.A = "1"), /Process\.env/);
  assert.throws(() => T.argv.push("a"), /Process\.argv/);
  assert.throws(() => (T.exitCode = 1), /Process\.exitCode/);
  assert.throws(() => promisify(T.exec)("a"), /Process\.exec/);
});

test("what a module takes as it loads is harmless, and its functions follow rebind", () => {
  assert.equal([platform, policy<Process>().env.PATH], ["linux", undefined]);
  assert.is(
    rebind<Fs>(fakeFs({ a: "b" }), () => readFileSync("a", "utf8")),
    "b",
  );
});

test("a member that a module promisifies as it loads follows rebind, in that binding's promise form", async () => {
  const answers = ["a", "b"].map((text) => rebind<Process>(fakeProcess({ commands: { say: text } }), () => run("say")));
  assert.equal(await Promise.all(answers), [
    { stdout: "a", stderr: "" },
    { stdout: "b", stderr: "" },
  ]);
  const fs = fakeFs({ a: "text" });
  const { bytesRead } = await rebind<Fs>(fs, () => read(fs.openSync("a", "r"), Buffer.alloc(9), 0, 9, 0));
  assert.is(bytesRead, 4);
  assert.throws(() => run("say"), /Process\.exec/);
});

test.run();
