import { policy } from "policybind";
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

test.run();
