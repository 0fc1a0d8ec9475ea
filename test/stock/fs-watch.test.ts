import * as nodeFs from "node:fs";
import { once } from "node:events";
import fc from "fast-check";
import { fakeClock } from "policybind/clock/mock";
import { fakeFs } from "policybind/fs/mock";
import { fakeSystem } from "policybind/system/mock";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";
import { failsWith } from "./outcome.js";

type Disk = typeof nodeFs;
const files = { "d/a": "a", "d/b": "b", "d/e/a": "a", elsewhere: "x", end: "" };

const changes: Record<string, (fs: Disk, first: string, second: string) => unknown> = {
  write: (fs, path) => fs.writeFileSync(path, "new"),
  append: (fs, path) => fs.appendFileSync(path, "more"),
  truncate: (fs, path) => fs.truncateSync(path, 0),
  chmod: (fs, path) => fs.chmodSync(path, 0o700),
  utimes: (fs, path) => fs.utimesSync(path, 1, 2),
  unlink: (fs, path) => fs.unlinkSync(path),
  mkdir: (fs, path) => fs.mkdirSync(path),
  rmdir: (fs, path) => fs.rmdirSync(path),
  rename: (fs, from, to) => fs.renameSync(from, to),
  link: (fs, from, to) => fs.linkSync(from, to),
  symlink: (fs, path) => fs.symlinkSync("nowhere/at-all", path),
};
const name = fc.constantFrom("d/a", "d/a", "d/b", "d/c", "d/e", "d/e/a", "elsewhere");
const scripts = fc.tuple(
  fc.constantFrom("d", "d/a", "d/e"),
  fc.array(fc.tuple(fc.constantFrom(...Object.keys(changes)), name, name), { minLength: 1, maxLength: 6 }),
);

/** `settled` waits until the events so far have been given. */
async function eventsOf(fs: Disk, root: string, [watched, script], settled: () => Promise<unknown>) {
  const events: string[] = [];
  const watcher = fs.watch(`${root}/${watched}`, (event, file) => events.push(`${event} ${file}`));
  for (const [change, first, second] of script) {
    try {
      changes[change](fs, `${root}/${first}`, `${root}/${second}`);
    } catch (error: any) {
      events.push(error.code);
    }
  }
  await settled();
  watcher.close();
  return events;
}

if (process.platform === "linux")
  test("random changes give a watcher the events that Node gives", async () => {
    const numRuns = Number(process.env.FS_SEQUENCES ?? 100);
    for (const script of fc.sample(scripts, { numRuns, seed: Number(process.env.FS_SEED ?? 1) })) {
      const root = new Project(files).folder;
      // One queue holds the events of all watchers, so this one's comes last.
      const last = nodeFs.watch(`${root}/end`);
      const real = await eventsOf(
        nodeFs,
        root,
        script,
        () => (nodeFs.chmodSync(`${root}/end`, 0), once(last, "change")),
      );
      last.close();
      const system = fakeSystem({ files, cwd: root });
      assert.equal(await eventsOf(system as any, root, script, () => system.advance(0)), real, JSON.stringify(script));
    }
  });

test("fakeFs reports a change during the call, also from below if asked", () => {
  const fs = fakeFs(files);
  const events: string[] = [];
  fs.watch("/d", { recursive: true }, (event, file) => events.push(`${event} ${file}`));
  fs.renameSync("/d/e/a", "/d/e/z");
  fs.appendFileSync("/d/e/z", "1");
  assert.equal(events, ["rename e/a", "rename e/z", "change e/z"]);
});

test("promises.watch yields changes until its signal aborts", async () => {
  for (const fs of [fakeFs(files), fakeSystem({ files })]) {
    const controller = new AbortController();
    const events = fs.promises.watch("/d", { signal: controller.signal })[Symbol.asyncIterator]();
    const first = events.next();
    fs.mkdirSync("/d/new");
    assert.equal({ ...(await first).value }, { eventType: "rename", filename: "new" });
    const second = events.next();
    controller.abort();
    await failsWith(() => second, { name: "AbortError", code: "ABORT_ERR" });
    await failsWith(() => fs.promises.watch("/none")[Symbol.asyncIterator]().next(), {
      code: "ENOENT",
      syscall: "watch",
    });
  }
});

test("watchFile looks at each interval of the clock, and sets no timer while nothing changes", async () => {
  const clock = fakeClock();
  const fs = fakeFs({}, { clock });
  const seen: number[][] = [];
  fs.watchFile("/a", { interval: 100 }, (now, before) => seen.push([clock.now(), before.size, now.size, now.nlink]));
  await clock.advance(250);
  fs.writeFileSync("/a", "x");
  await clock.runAll();
  fs.appendFileSync("/a", "yz");
  await clock.runAll();
  fs.unlinkSync("/a");
  await clock.runAll();
  fs.writeFileSync("/a", "x");
  fs.unwatchFile("/a");
  assert.is(clock.pendingTimers(), 0);
  // prettier-ignore
  assert.equal(seen, [[0, 0, 0, 0], [300, 0, 1, 1], [400, 1, 3, 1], [500, 3, 0, 0]]);
});

test.run();
