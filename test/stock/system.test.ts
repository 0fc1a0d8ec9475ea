import { AsyncLocalStorage } from "node:async_hooks";
import { policy } from "policybind";
import { fakeRandom } from "policybind/random/mock";
import type { System } from "policybind/system";
import { fakeSystem } from "policybind/system/mock";
import { test } from "uvu";
import * as assert from "uvu/assert";

async function report<T extends System>(): Promise<void> {
  const T = policy<T>();
  await T.sleep(10);
  T.chdir("logs");
  await T.promises.writeFile("last", `${T.env.NAME}@${T.now()} ${await (await T.fetch("https://a.test/")).text()}`);
}

test("one object serves every stock policy, and chdir moves its paths", async () => {
  const system = fakeSystem({ files: { logs: null }, cwd: "/app", now: 5, env: { NAME: "a" }, routes: { "/": "up" } });
  await Promise.all([report<typeof system>(), system.advance(10)]);
  assert.is(system.snapshot()["/app/logs/last"], "a@15 up");
});

test("its files have its clock's times, and its folders exist without showing in a snapshot", async () => {
  const system = fakeSystem({ now: 1000, files: { a: "" }, env: { TMPDIR: "/var/tmp" } });
  await system.advance(500);
  assert.equal(system.readdirSync("/"), ["a"]);
  assert.ok(system.existsSync("/var/tmp"));
  assert.equal(system.snapshot(), { "/a": "" });
  const made = system.mkdtempSync(`${system.tmpdir()}/t`);
  assert.equal([made, system.statSync(made).mtimeMs, system.statSync("a").mtimeMs], ["/var/tmp/t000001", 1500, 1000]);
  assert.ok(system.statSync(system.homedir()).isDirectory());
  system.rmdirSync(system.homedir());
  assert.not(system.existsSync(system.homedir()));
  assert.throws(() => system.chdir("/none"), /ENOENT/);
});

test("a write takes several turns, so a missing await shows and two writes mix", async () => {
  const system = fakeSystem({ files: { a: "old" } });
  const writing = system.promises.writeFile("a", "new");
  for (let tick = 0; tick < 100; tick++) await undefined;
  assert.is(system.readFileSync("a", "utf8"), "old");
  await writing;
  await Promise.all(["a long first text", "short"].map((text) => system.promises.writeFile("a", text)));
  assert.is(system.readFileSync("a", "utf8"), "shortg first text");
});

test("a callback keeps its async context", async () => {
  const [system, storage] = [fakeSystem(), new AsyncLocalStorage()];
  const write = (name: string) =>
    new Promise((resolve) => storage.run(name, () => system.writeFile(name, "", () => resolve(storage.getStore()))));
  assert.equal(await Promise.all(["a", "b"].map(write)), ["a", "b"]);
});

test("descriptors 0 to 2 are its process's streams", () => {
  const system = fakeSystem({ stdin: "in" });
  system.writeSync(1, system.readFileSync(0));
  system.writeFileSync("/dev/stderr", "err");
  system.writeFileSync("/dev/null", "gone");
  assert.equal([system.output.stdout, system.output.stderr, system.snapshot()], ["in", "err", {}]);
  assert.equal(system.openDescriptors(), []);
});

test("its shell writes to its disk", () => {
  const system = fakeSystem({ cwd: "/app", commands: { date: "today" } });
  system.execSync("date > stamp");
  assert.equal(system.snapshot(), { "/app/stamp": "today" });
});

test("the seed fixes its random values, and exit sets its status", () => {
  assert.is(fakeSystem({ seed: 7 }).randomUUID(), fakeRandom(7).randomUUID());
  const system = fakeSystem();
  const { exit } = system;
  assert.throws(() => exit(3));
  assert.is(system.exitCode, 3);
});

test.run();
