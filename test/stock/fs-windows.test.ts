import { posix, win32, type PlatformPath } from "node:path";
import { fakeFs, type FakeFs } from "policybind/fs/mock";
import { fakeSystem } from "policybind/system/mock";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { failsWith } from "./outcome.js";

function onWindows<F>(make: () => F): F {
  const platform = Object.getOwnPropertyDescriptor(process, "platform")!;
  Object.defineProperty(process, "platform", { ...platform, value: "win32" });
  try {
    return make();
  } finally {
    Object.defineProperty(process, "platform", platform);
  }
}

/** What a program that makes its paths with node:path expects on any platform. */
async function program(fs: FakeFs, { join, resolve, toNamespacedPath }: PlatformPath, drive: string) {
  const root = resolve(`${drive}/d`);
  assert.is(fs.mkdirSync(join(root, "a", "b"), { recursive: true }), root);
  fs.mkdirSync(join("/d", "x", "y"), { recursive: true });
  fs.writeFileSync(join("d", "a", "b", "file"), "text");
  fs.symlinkSync(join("a", "b"), join(root, "link"));
  assert.is(fs.readlinkSync(join(root, "link")), join("a", "b"));
  assert.is(fs.readFileSync(toNamespacedPath(join(root, "link", "file")), "utf8"), "text");
  for (const realpath of [fs.realpathSync, fs.realpathSync.native, fs.promises.realpath])
    assert.is(await realpath(join(root, "link", "file")), join(root, "a", "b", "file"));
  assert.equal(fs.readdirSync(join(root, "a"), { recursive: true }), ["b", join("b", "file")]);
  const filtered: string[] = [];
  await fs.promises.cp(join(root, "a"), join(root, "c", "copy"), {
    recursive: true,
    filter: (from) => filtered.push(from) > 0,
  });
  assert.is(filtered.at(-1), join(root, "a", "b", "file"));
  fs.rmSync(join(root, "x"), { recursive: true });
  assert.is(fs.mkdtempSync(join(root, "t")), join(root, "t000001"));
  await failsWith(() => fs.statSync(join(root, "none")), { code: "ENOENT", path: join(root, "none") });
  return fs.snapshot();
}

const expected = { "/d/a/b/file": "text", "/d/c/copy/b/file": "text", "/d/link": "-> a/b", "/d/t000001": null };

test("the paths of either platform give the same snapshot", async () => {
  if (process.platform !== "win32") assert.equal(await program(fakeFs(), posix, ""), expected);
  assert.equal(await program(onWindows(fakeFs), win32, "C:"), expected);
  assert.equal(await program(onWindows(fakeSystem), win32, "d:"), expected);
});

test("the files and the working directory can be given in Windows's way", () => {
  const files = { "a\\b": "1", "C:\\etc\\c": "2" };
  for (const fs of onWindows(() => [fakeFs(files, { cwd: "C:\\app" }), fakeSystem({ files, cwd: "C:\\app" })]))
    assert.equal(fs.snapshot(), { "/app/a/b": "1", "/etc/c": "2" });
});

if (process.platform !== "win32")
  test("elsewhere a backslash is part of a name", () =>
    assert.equal(fakeFs({ "a\\b": "" }).readdirSync("/"), ["a\\b"]));

test.run();
