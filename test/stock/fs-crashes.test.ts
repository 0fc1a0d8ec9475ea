import fc from "fast-check";
import { fakeFs, type FakeFs, type Files } from "policybind/fs/mock";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { turns, type Director, type Storage } from "../../bindings/support/turns.js";

/** A disk that keeps its unsynced changes apart, as it does in a sweep. */
function journalled(files: Files): [FakeFs, Storage] {
  const before = turns.director;
  let storage!: Storage;
  turns.director = () => ({ enlist: (part: Storage) => (storage = part) }) as unknown as Director;
  const fs = fakeFs(files);
  turns.director = before;
  storage.sync();
  return [fs, storage];
}

/** What `look` sees on each disk that a power cut after `run` could leave. */
function afterCrash(files: Files, run: (fs: FakeFs) => void, look = (fs: FakeFs): unknown => fs.snapshot()["/a"]) {
  const [fs, storage] = journalled(files);
  run(fs);
  const { found, hasMore } = storage.survivors(500);
  assert.not(hasMore);
  return [...new Set(found.map((survivor) => (survivor.restore(), String(look(fs)))))].sort();
}

function sync(fs: FakeFs, path: string): void {
  const fd = fs.openSync(path, "r");
  fs.fsyncSync(fd);
  fs.closeSync(fd);
}

function overwrite(fs: FakeFs, text: string, position: number): void {
  const fd = fs.openSync("/a", "r+");
  fs.writeSync(fd, text, position);
  fs.closeSync(fd);
}

const old = { "/a": "old" };

test("a file that is written in place can be old, empty, partial or new", () => {
  assert.equal(
    afterCrash(old, (fs) => fs.writeFileSync("/a", "1234")),
    ["", "12", "123", "1234", "old"],
  );
  assert.equal(
    afterCrash(old, (fs) => fs.writeFileSync("/a", "1234", { flush: true })),
    ["1234"],
  );
  assert.equal(
    afterCrash(old, (fs) => fs.appendFileSync("/a", "1234", { flag: "as" })),
    ["old1234"],
  );
});

test("a rename is atomic, can be ahead of the data, and lasts once its directory is synced", () => {
  const replace = (flush: boolean) => (fs: FakeFs) => {
    fs.writeFileSync("/new", "1234", { flush });
    fs.renameSync("/new", "/a");
  };
  assert.equal(afterCrash(old, replace(false)), ["", "12", "123", "1234", "old"]);
  assert.equal(afterCrash(old, replace(true)), ["1234", "old"]);
  assert.equal(
    afterCrash(old, (fs) => (replace(true)(fs), sync(fs, "/"))),
    ["1234"],
  );
});

test("a new file's name, and its directory's, each need a sync of their own", () => {
  const create = (...synced: string[]) => {
    const run = (fs: FakeFs) => {
      fs.mkdirSync("/d");
      fs.writeFileSync("/d/a", "x");
      for (const path of synced) sync(fs, path);
    };
    return afterCrash({}, run, (fs) => JSON.stringify(fs.snapshot()));
  };
  assert.equal(create("/d/a"), ['{"/d":null}', '{"/d/a":"x"}', "{}"]);
  assert.equal(create("/d/a", "/d"), ['{"/d/a":"x"}', "{}"]);
  assert.equal(create("/d/a", "/d", "/"), ['{"/d/a":"x"}']);
});

test("the temporary directory is never lost", () => {
  const run = (fs: FakeFs) => (fs.writeFileSync(`${fs.tmpdir()}/a`, "x", { flush: true }), sync(fs, "/tmp"));
  assert.equal(
    afterCrash({}, run, (fs) => fs.snapshot()["/tmp/a"]),
    ["x"],
  );
});

test("appends keep their order, and an overwrite can overtake one", () => {
  const log = (fs: FakeFs) => ["1", "2", "3"].forEach((line) => fs.appendFileSync("/a", line));
  assert.equal(afterCrash(old, log), ["old", "old1", "old12", "old123"]);
  const headed = (fs: FakeFs) => (fs.appendFileSync("/a", "+"), overwrite(fs, "NEW", 0));
  assert.equal(afterCrash(old, headed), ["NEW", "NEW+", "old", "old+"]);
});

test("an overwrite is torn only between sectors", () => {
  const news = (fs: FakeFs) => fs.readFileSync("/a", "utf8").replaceAll("o", "").length;
  const big = { "/a": "o".repeat(2000) };
  assert.equal(
    afterCrash(big, (fs) => overwrite(fs, "n".repeat(400), 100), news),
    ["0", "400"],
  );
  assert.equal(
    afterCrash(big, (fs) => overwrite(fs, "n".repeat(400), 500), news),
    ["0", "12", "400"],
  );
});

test("a file that moves is in one place, even if that is a new directory", () => {
  const run = (fs: FakeFs) => (fs.mkdirSync("/d/e", { recursive: true }), fs.renameSync("/a", "/d/e/a"));
  const places = (fs: FakeFs) => Object.keys(fs.snapshot()).filter((path) => path.endsWith("a"));
  assert.equal(afterCrash(old, run, places), ["/a", "/d/e/a"]);
});

test("each disk says what it lost, least first, and too many are cut down to the extremes and single losses", () => {
  const [fs, storage] = journalled({});
  for (let index = 0; index < 12; index++) fs.mkdirSync(`/${index}`);
  const { found, hasMore } = storage.survivors(20);
  assert.equal([found.length, hasMore, found[0].lost, found.at(-1)!.lost.length], [20, true, [], 12]);
  assert.is(found.filter(({ lost }) => lost.length === 1).length, 12);
  assert.equal(found[1].lost, ["the creation of /11"]);
});

const changes: Record<string, (fs: FakeFs, first: string, second: string) => unknown> = {
  append: (fs, path) => fs.writeSync(fs.openSync(path, "r+"), "+", fs.statSync(path).size),
  create: (fs, path) => fs.openSync(path, "w"),
  mkdir: (fs, path) => fs.mkdirSync(path),
  rmdir: (fs, path) => fs.rmdirSync(path),
  unlink: (fs, path) => fs.unlinkSync(path),
  rename: (fs, from, to) => fs.renameSync(from, to),
  move: (fs, from, to) => fs.renameSync(from, `${to}/m`),
  link: (fs, from, to) => fs.linkSync(from, to),
};

test("after random changes a restart can find each earlier state, and after syncing only the last", () => {
  const path = fc.constantFrom("/a", "/b", "/d", "/e", "/d/a", "/d/m", "/e/m");
  const script = fc.array(fc.tuple(fc.constantFrom(...Object.keys(changes)), path, path), {
    maxLength: 14,
    size: "max",
  });
  for (const steps of fc.sample(script, { numRuns: 300, seed: 1 })) {
    const files = { a: "a", d: { a: "b" }, e: null };
    const text = (fs: FakeFs) => JSON.stringify(fs.snapshot());
    const states = [text(fakeFs(files))];
    const run = (fs: FakeFs) => {
      for (const [change, first, second] of steps) {
        try {
          changes[change](fs, first, second);
        } catch (error: any) {
          assert.ok(error.syscall, error.stack);
        }
        states.push(text(fs));
      }
    };
    const found = afterCrash(files, run, text);
    assert.equal(
      states.filter((state) => !found.includes(state)),
      [],
      JSON.stringify(steps),
    );
    const syncAll = (fs: FakeFs) =>
      ["", ...fs.readdirSync("/", { recursive: true })].forEach((name) => sync(fs, `/${name}`));
    assert.equal(
      afterCrash(files, (fs) => (run(fs), syncAll(fs)), text),
      [states.at(-1)],
      JSON.stringify(steps),
    );
  }
});

test.run();
