import { policy } from "policybind";
import type { Clock } from "policybind/clock";
import { fakeClock } from "policybind/clock/mock";
import type { Fs } from "policybind/fs";
import { fakeFs } from "policybind/fs/mock";
import type { Process } from "policybind/process";
import { fakeProcess } from "policybind/process/mock";
import { match, mock, rebind, reset, verify, when, wrap } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as Normal from "./bindings/store/normal.js";
import type { Store } from "./bindings/store/policy.js";
import { greet, readOrDefault } from "./support.js";

const stubs: [string, () => void][] = [
  [
    "stub A",
    () => {
      const a = mock<Store>({ read: () => "A", write() {} });
      assert.equal([greet<typeof a>("k"), rebind<Store>(a, () => greet("k"))], ["hello A", "hello A"]);
    },
  ],
  [
    "stub B",
    () => {
      const b = mock<Store>({ read: () => "B", write() {} });
      assert.equal([greet<typeof b>("k"), rebind<Store>(b, () => greet("k"))], ["hello B", "hello B"]);
    },
  ],
  [
    "one member stubbed and the rest real",
    () => {
      const partial = wrap(Normal, { write() {} });
      assert.equal(
        [greet<typeof partial>("k"), rebind<Store>(partial, () => greet("k"))],
        ["hello real k", "hello real k"],
      );
      assert.equal([Normal.hits, Normal.cache.size], [2, 0]);
      reset(partial);
    },
  ],
];
for (const [name, body] of stubs) test(`one static import: ${name}`, body);
for (const [name, body] of stubs.toReversed()) test(`one static import, in reverse: ${name}`, body);

const system = policy<Clock & Fs & Process>();

async function describeWorld(pause: () => Promise<void>): Promise<string> {
  system.writeFileSync("/user", system.env.USER!);
  await pause();
  return `${system.now()} ${await system.promises.readFile("/motd", "utf8")} ${system.readFileSync("/user", "utf8")} ${system.env.USER}`;
}

test("two concurrent tests have their own time, files and environment", async () => {
  // Neither goes on until both have started.
  const waiting: (() => void)[] = [];
  const pause = () => new Promise<void>((resolve) => waiting.push(resolve) === 2 && waiting.forEach((go) => go()));
  const run = (now: number, motd: string, USER: string) =>
    rebind<Clock>(fakeClock({ now }), () =>
      rebind<Fs>(fakeFs({ "/motd": motd }), () =>
        rebind<Process>(fakeProcess({ env: { USER } }), () => describeWorld(pause)),
      ),
    );
  assert.equal(await Promise.all([run(1, "hi", "a"), run(2, "bye", "b")]), ["1 hi a a", "2 bye b b"]);
});

test("an unexpected call that the code catches still fails the test", () => {
  const store = mock<Store>();
  assert.is(readOrDefault<typeof store>("a"), "default");
  assert.throws(() => verify(store), /Unexpected call: Store\.read\("a"\)/);
});

test("so does an expectation never met", () => {
  const store = mock<Store>();
  when(() => store.read("a")).returns("x");
  assert.throws(() => verify(store), /Unmet expectation: Store\.read\("a"\)/);
});

test('"never" means never, whatever else would allow the call', () => {
  for (const store of [mock<Store>(), mock<Store>({ read: () => "start" }), wrap<Store>(Normal)]) {
    when(() => store.read(match.any()))
      .returns("before")
      .anyTimes();
    when(() => store.read("secret")).never();
    when(() => store.read("secret"))
      .returns("after")
      .anyTimes();
    assert.is(readOrDefault<typeof store>("other"), "before");
    verify(store);
    assert.is(readOrDefault<typeof store>("secret"), "default");
    assert.throws(() => verify(store), /Forbidden call/);
  }
  assert.is(Normal.hits, 0);
});

test("a mock of a stock policy is strict about its values and `promises`", async () => {
  const fs = mock<Fs>();
  when(() => fs.promises.readFile("a", "utf8")).resolves("text");
  assert.is(await fs.promises.readFile("a", "utf8"), "text");
  assert.throws(() => fs.promises.unlink("a"), /Unexpected call: Fs\.promises\.unlink/);
  assert.throws(() => mock<Process>().platform, /Unexpected read: Process\.platform/);
});

test.run();
