import { once } from "node:events";
import { constants, Dirent, existsSync, Stats } from "node:fs";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { policy } from "policybind";
import { fakeClock } from "policybind/clock/mock";
import type { Fs } from "policybind/fs";
import { fakeFs } from "policybind/fs/mock";
import type * as Normal from "policybind/fs/normal";
import { fakeSystem } from "policybind/system/mock";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";
import { failsWith, type Cases } from "./outcome.js";

const files = { "file.txt": "hello", "dir/inner.txt": "inner", "dir/deep/leaf.txt": "leaf" };

/** `root` holds `files`. */
function contract<T extends Fs>(root: string): Cases {
  const T = policy<T>();
  const [file, dir, fresh] = [`${root}/file.txt`, `${root}/dir`, `${root}/new`];
  const read = (path: string) => T.readFileSync(path, "utf8");
  return {
    async "paths are text, bytes or URLs, and data is text, any view or a stream"() {
      T.writeFileSync(Buffer.from(fresh), new Uint16Array([0x6968]));
      T.appendFileSync(pathToFileURL(fresh), "21", "hex");
      await T.promises.appendFile(fresh, Readable.from(["a", "b"]) as never);
      assert.is(read(fresh), "hi!ab");
    },
    async "bad arguments are refused"() {
      await failsWith(() => T.writeFileSync(fresh, {} as never), { code: "ERR_INVALID_ARG_TYPE" });
      await failsWith(() => T.readFileSync("a\0b"), { code: "ERR_INVALID_ARG_VALUE" });
      await failsWith(() => T.openSync(file, "q"), { code: "ERR_INVALID_ARG_VALUE" });
      await failsWith(() => T.readFileSync(file, "utf9" as never), { code: "ERR_INVALID_ARG_VALUE" });
      await failsWith(() => T.stat(undefined as never, () => {}), { code: "ERR_INVALID_ARG_TYPE" });
      await failsWith(() => T.statSync(""), { code: "ENOENT" });
      await failsWith(() => T.mkdirSync(`${root}/${"n".repeat(256)}`), { code: "ENAMETOOLONG" });
      assert.not(T.existsSync(fresh));
    },
    async "errors have Node's message and number"() {
      const message = `ENOENT: no such file or directory, open '${fresh}'`;
      await failsWith(() => read(fresh), { message, errno: -2, code: "ENOENT", syscall: "open", path: fresh });
    },
    async "a directory cannot be unlinked, or replaced by a file"() {
      await failsWith(() => T.unlinkSync(dir), { code: "EISDIR", syscall: "unlink", path: dir });
      await failsWith(() => T.promises.rename(file, dir), { code: "EISDIR", syscall: "rename", path: file, dest: dir });
    },
    "rename and rm act on a link, not on its target"() {
      T.symlinkSync("../dir", `${dir}/link`);
      assert.is(read(`${dir}/link/../file.txt`), "hello");
      T.symlinkSync(dir, fresh);
      T.renameSync(fresh, `${root}/moved`);
      assert.is(T.realpathSync.native(`${root}/moved`), dir);
      T.rmSync(`${root}/moved`, { recursive: true });
      assert.equal(T.readdirSync(root).sort(), ["dir", "file.txt"]);
      assert.is(read(`${dir}/inner.txt`), "inner");
    },
    async "rm needs force for what is missing, and recursive mkdir stops at a file"() {
      T.rmSync(fresh, { force: true });
      await T.promises.rm(dir, { recursive: true });
      assert.equal(T.readdirSync(root), ["file.txt"]);
      await failsWith(() => T.promises.rm(fresh, { recursive: true }), { code: "ENOENT", path: fresh });
      await failsWith(() => T.promises.mkdir(file, { recursive: true }), { code: "EEXIST", path: file });
      await failsWith(() => T.promises.mkdir(`${file}/a/b`, { recursive: true }), { code: "ENOTDIR" });
    },
    async "directories are listed"() {
      const all = ["deep", "deep/leaf.txt", "inner.txt"];
      assert.equal((await T.promises.readdir(dir, { recursive: true })).sort(), all);
      const [entry] = T.readdirSync(`${dir}/deep`, { withFileTypes: true });
      assert.instance(entry, Dirent);
      assert.equal([entry.name, entry.parentPath, entry.isFile()], ["leaf.txt", `${dir}/deep`, true]);
      const handle = await T.promises.opendir(dir);
      const names: string[] = [];
      for await (const { name } of handle) names.push(name);
      assert.equal(names.sort(), ["deep", "inner.txt"]);
      await failsWith(() => handle.readSync(), { code: "ERR_DIR_CLOSED" });
    },
    "stats have times, and bigints on request"() {
      T.utimesSync(file, new Date(5000), 7);
      T.chmodSync(file, "600");
      const stats = T.statSync(file);
      assert.instance(stats, Stats);
      assert.equal([stats.atimeMs, stats.mtime, stats.mode], [5000, new Date(7000), 0o100600]);
      const big = T.lstatSync(file, { bigint: true });
      assert.equal([big.size, big.mtimeNs, big.isFile()], [5n, 7_000_000_000n, true]);
      assert.is(T.statSync(fresh, { throwIfNoEntry: false }), undefined);
    },
    async "access tests the mode, and statfs the path"() {
      T.accessSync(file, constants.R_OK | constants.W_OK);
      await failsWith(() => T.accessSync(file, constants.X_OK), { code: "EACCES", syscall: "access" });
      const { bavail, blocks, bsize } = await T.promises.statfs(root);
      assert.ok(bsize > 0 && bavail <= blocks);
      await failsWith(() => T.statfsSync(fresh), { code: "ENOENT", syscall: "statfs", path: fresh });
    },
    "mkdtemp makes a new private directory"() {
      const made = [T.mkdtempSync(`${root}/t-`), T.mkdtempSync(`${root}/t-`)];
      assert.is.not(made[0], made[1]);
      assert.match(made[0], /\/t-\w{6}$/);
      assert.is(T.statSync(made[0]).mode & 0o777, 0o700);
    },
    async "callbacks come later, in Node's forms"() {
      let isLater = false;
      const answer = new Promise((resolve) => T.readFile(file, "utf8", (...args) => resolve([isLater, ...args])));
      isLater = true;
      assert.equal(await answer, [true, null, "hello"]);
      assert.is(await promisify(T.exists)(file), true);
      const fd = T.openSync(file, "r+");
      assert.is((await promisify(T.writev)(fd, [Buffer.from("a"), Buffer.from("b")])).bytesWritten, 2);
      const rest = await new Promise((resolve) =>
        T.read(fd, (_, count, buffer) => resolve(`${buffer}`.slice(0, count))),
      );
      assert.is(rest, "llo");
      await promisify(T.close)(fd);
    },
    async "a file handle reads, writes and closes"() {
      const handle = await T.promises.open(fresh, "w+");
      assert.is((await handle.write("one\ntwo")).bytesWritten, 7);
      const { bytesRead, buffer } = await handle.read({ buffer: Buffer.alloc(3), position: 4 });
      assert.equal([bytesRead, `${buffer}`, (await handle.stat()).size], [3, "two", 7]);
      const lines: string[] = [];
      for await (const line of handle.readLines({ start: 0 })) lines.push(line);
      assert.equal(lines, ["one", "two"]);
      await handle.close();
      await failsWith(() => handle.stat(), { code: "EBADF", syscall: "fstat" });
    },
    async "closing a handle waits for its writes"() {
      const handle = await T.promises.open(fresh, "w");
      await Promise.all([handle.write("late"), handle.close()]);
      assert.is(read(fresh), "late");
    },
    async "streams copy, give their events in order, and fail by event"() {
      const events: string[] = [];
      const output = T.createWriteStream(fresh);
      for (const name of ["open", "ready", "finish", "close"]) output.on(name, () => events.push(name));
      await pipeline(T.createReadStream(file, { start: 1, end: 3, highWaterMark: 1 }), output);
      assert.equal(events, ["open", "ready", "finish", "close"]);
      assert.is(await text(T.createReadStream(fresh)), "ell");
      await failsWith(() => text(T.createReadStream(dir)), { code: "EISDIR", syscall: "read" });
      await failsWith(() => text(T.createReadStream(`${root}/none`)), { code: "ENOENT", syscall: "open" });
    },
    async "cp copies trees"() {
      await T.promises.cp(dir, `${fresh}/copy`, {
        recursive: true,
        filter: async (from) => !from.endsWith("inner.txt"),
      });
      assert.equal(T.readdirSync(`${fresh}/copy`, { recursive: true }).sort(), ["deep", "deep/leaf.txt"]);
      T.cpSync(file, `${dir}/inner.txt`, { force: false });
      assert.is(read(`${dir}/inner.txt`), "inner");
      T.cpSync(file, `${dir}/inner.txt`);
      assert.is(read(`${dir}/inner.txt`), "hello");
      await failsWith(() => T.promises.cp(dir, `${root}/other`), { code: "ERR_FS_EISDIR" });
      await failsWith(() => T.promises.cp(dir, `${dir}/deep/x`, { recursive: true }), { code: "ERR_FS_CP_EINVAL" });
      await failsWith(() => T.promises.cp(file, dir), { code: "ERR_FS_CP_NON_DIR_TO_DIR" });
    },
    async "an aborted signal stops a call"() {
      const signal = AbortSignal.abort();
      await failsWith(() => T.promises.writeFile(fresh, "x", { signal }), { name: "AbortError", code: "ABORT_ERR" });
      assert.not(T.existsSync(fresh));
    },
    async "a source that fails leaves what it gave, and an abort stops the rest"() {
      async function* broken() {
        yield "first";
        throw new Error("it broke");
      }
      for (const source of [broken(), Readable.from(broken(), { highWaterMark: 0 })]) {
        T.writeFileSync(file, "old");
        await failsWith(() => T.promises.writeFile(file, source), { message: "it broke" });
        assert.is(read(file), "first");
      }
      const [controller, seen] = [new AbortController(), [] as string[]];
      function* endless() {
        try {
          for (yield "one"; ; yield "more") controller.abort();
        } finally {
          seen.push("stopped");
        }
      }
      await failsWith(() => T.promises.writeFile(file, endless(), controller), { name: "AbortError" });
      assert.equal([read(file), seen], ["one", ["stopped"]]);
    },
    async "a buffer that is longer than one request is written and read whole"() {
      const bytes = Buffer.alloc(1_200_000, "abcdefg");
      await T.promises.writeFile(fresh, bytes);
      assert.ok(bytes.equals(await T.promises.readFile(fresh)));
    },
    async "a handle has every method, and stands for a path"() {
      const handle = await T.promises.open(fresh, "w+");
      await handle.writeFile("ab");
      await handle.appendFile("cd");
      await T.promises.appendFile(handle, "ef");
      assert.is((await handle.writev([Buffer.from("g"), Buffer.from("h")])).bytesWritten, 2);
      await Promise.all([handle.sync(), handle.datasync(), handle.chmod(0o600), handle.truncate(7)]);
      await handle.utimes(1, 2.5);
      const { buffers } = await handle.readv([Buffer.alloc(2), Buffer.alloc(3)], 1);
      const { mode, mtimeMs } = await handle.stat();
      assert.equal([buffers.join(), mode, mtimeMs, await handle.readFile("utf8")], ["bc,def", 0o100600, 2500, ""]);
      assert.is((await handle.read(Buffer.alloc(4), { offset: 1, position: 0 })).bytesRead, 3);
      assert.is((await handle.read(Buffer.alloc(4), 1, null, 0)).bytesRead, 3);
      await pipeline(Readable.from(["!"]), handle.createWriteStream({ start: 0 }));
      assert.equal([handle.fd, read(fresh)], [-1, "!bcdefg"]);
    },
    async "a handle is read as a web stream, once"() {
      const handle = await T.promises.open(file);
      assert.is(await text(handle.readableWebStream() as any), "hello");
      await failsWith(() => handle.readableWebStream(), { code: "ERR_INVALID_STATE" });
      await handle.close();
    },
    async "a stream over a handle ends with it"() {
      const handle = await T.promises.open(file);
      const closed = once(handle.createReadStream(), "close");
      await Promise.all([handle.close(), closed]);
    },
    "a closed descriptor's number is given out again"() {
      const first = T.openSync(file, "r");
      T.closeSync(first);
      assert.is(T.openSync(dir, "r"), first);
      T.closeSync(first);
    },
    "a recursive listing of names follows links"() {
      T.symlinkSync("deep", `${dir}/link`);
      assert.ok(T.readdirSync(dir, { recursive: true, encoding: "utf8" }).includes("link/leaf.txt"));
    },
    async "cp resolves a relative link, and keeps times if asked"() {
      T.symlinkSync("inner.txt", `${dir}/link`);
      T.utimesSync(`${dir}/inner.txt`, 1, 2);
      await T.promises.cp(dir, fresh, { recursive: true, preserveTimestamps: true });
      assert.equal(
        [T.readlinkSync(`${fresh}/link`), T.statSync(`${fresh}/inner.txt`).mtimeMs],
        [`${dir}/inner.txt`, 2000],
      );
    },
    async "a watcher hears of a rename"() {
      const watcher = T.watch(dir);
      const change = once(watcher, "change");
      await T.promises.rename(file, `${dir}/moved.txt`);
      assert.equal(await change.finally(() => watcher.close()), ["rename", "moved.txt"]);
    },
  };
}

for (const name of Object.keys(contract<typeof Normal>(""))) {
  if (process.platform === "linux")
    test(`Normal: ${name}`, async () => void (await contract<typeof Normal>(new Project(files).folder)[name]()));
  test(`fake: ${name}`, async () => {
    const root = `${new Project().folder}/unreal`;
    const _fs = fakeFs({ [root]: files });
    await contract<typeof _fs>(root)[name]();
    assert.not(existsSync(root));
  });
  test(`fakeSystem: ${name}`, async () => {
    const _system = fakeSystem({ files, cwd: "/unreal" });
    await contract<typeof _system>("/unreal")[name]();
  });
}

test("a disk that is full after three bytes leaves a partial file", async () => {
  const writes = [
    (fs: Fs) => fs.writeFileSync("/a", "hello"),
    (fs: Fs) => fs.promises.writeFile("/a", "hello"),
    (fs: Fs) => promisify(fs.appendFile)("/a", "hello"),
    (fs: Fs) => pipeline(Readable.from(["hello"]), fs.createWriteStream("/a")),
  ];
  for (const write of writes) {
    const fs = fakeFs({}, { size: 3 });
    await failsWith(() => write(fs), { code: "ENOSPC", syscall: "write", errno: -28 });
    assert.equal(fs.snapshot(), { "/a": "hel" });
  }
  assert.throws(() => fakeFs({}, { size: 3 }).writeFileSync("/a", "hello"), /ENOSPC/);
});

test("a write is short first, may overwrite, and gets space back only when a deleted file is closed", async () => {
  const fs = fakeFs({ "/old": "12" }, { size: 5 });
  const free = () => fs.statfsSync("/").bavail * fs.statfsSync("/").bsize;
  const fd = fs.openSync("/a", "w");
  assert.equal([free(), fs.writeSync(fd, "hello"), free(), fs.writeSync(fd, "HE", 0)], [3, 3, 0, 2]);
  await failsWith(() => fs.copyFileSync("/old", "/copy"), { code: "ENOSPC", syscall: "copyfile" });
  fs.unlinkSync("/a");
  assert.equal([free(), fs.openDescriptors()], [0, [{ fd, path: "/a" }]]);
  fs.closeSync(fd);
  assert.equal([free(), fs.openDescriptors(), fs.snapshot()], [3, [], { "/old": "12" }]);
  fs.resizeDisk(1);
  assert.is(free(), 0);
});

test("files are given flat or nested, from the working directory", () => {
  const fs = fakeFs({ a: { b: new Uint8Array([65]), c: null }, "/d/e": "" }, { cwd: "/work" });
  fs.symlinkSync("a/b", "link");
  assert.equal(fs.snapshot(), { "/d/e": "", "/work/a/b": "A", "/work/a/c": null, "/work/link": "-> a/b" });
  assert.throws(() => fakeFs({ a: "four" }, { size: 3 }), /at least the 4 bytes/);
});

test("a call that is not awaited has not happened yet", async () => {
  const fs = fakeFs();
  const writing = fs.promises.writeFile("/a", "x");
  assert.not(fs.existsSync("/a"));
  await writing;
  assert.ok(fs.existsSync("/a"));
});

test("a change of contents moves mtime and ctime by the clock, and any other change only ctime", async () => {
  const clock = fakeClock({ now: 1000 });
  const changes = {
    chmod: (fs: Fs) => fs.chmodSync("/a", 0o600),
    chown: (fs: Fs) => fs.chownSync("/a", 1, 1),
    rename: (fs: Fs) => (fs.renameSync("/a", "/b"), fs.renameSync("/b", "/a")),
    link: (fs: Fs) => fs.linkSync("/a", "/b"),
    append: (fs: Fs) => fs.appendFileSync("/a", "y"),
    read: (fs: Fs) => fs.readFileSync("/a"),
  };
  const moved = Object.entries(changes).map(([name, change]) => {
    const fs = fakeFs({ a: "x" }, { clock });
    clock.advanceSync(60_000);
    change(fs);
    const stats = fs.statSync("/a");
    return `${name}: ${["atime", "mtime", "ctime", "birthtime"].filter((time) => +stats[time] === clock.now())}`;
  });
  assert.equal(moved, [
    "chmod: ctime",
    "chown: ctime",
    "rename: ctime",
    "link: ctime",
    "append: mtime,ctime",
    "read: atime",
  ]);
});

test("what it does not model throws and names itself", async () => {
  const fs = fakeFs({ a: "" });
  assert.throws(() => fs.statSync(Buffer.from([0xff])), /does not model names that are not UTF-8/);
  assert.throws(() => fs.truncateSync("a", 2 ** 40), /does not model files of 4 GiB/);
  assert.throws(() => fs.openSync("/", 0o20200002), /does not model O_PATH or O_TMPFILE/);
  assert.throws(() => fs.writeSync(1, "x"), /fakeFs has no descriptor 1/);
});

test("a file opens as a blob, and a temporary directory removes itself", async () => {
  const fs: any = fakeFs({ a: "text" });
  const blob = await fs.openAsBlob("a", { type: "text/plain" });
  assert.equal([await blob.text(), blob.type], ["text", "text/plain"]);
  const made = [fs.mkdtempDisposableSync("t"), await fs.promises.mkdtempDisposable("t")];
  fs.writeFileSync(`${made[1].path}/b`, "");
  made[0][Symbol.dispose]();
  await made[1][Symbol.asyncDispose]();
  assert.equal(fs.snapshot(), { "/a": "text" });
});

test("chown is recorded", () => {
  const fs = fakeFs({ a: "x" });
  fs.chownSync("a", 7, 8);
  fs.lchownSync("a", -1, 9);
  assert.equal([fs.statSync("a").uid, fs.statSync("a").gid, fs.readFileSync("a", "utf8")], [7, 9, "x"]);
});

test.run();
