import { test } from "uvu";
import * as assert from "uvu/assert";
import { Files, Trail } from "../../src/source/files.js";
import { folderOf, joinPath, relativePath } from "../../src/source/paths.js";

test("a path on a Windows share keeps both its slashes", () => {
  assert.is(joinPath("//server/share/app", "../lib", "a.ts"), "//server/share/lib/a.ts");
  assert.is(joinPath("/app", "a.ts"), "/app/a.ts");
  assert.is(relativePath("//server/share/app", "//server/share/lib/a.ts"), "../lib/a.ts");
  assert.is(new Files().realPath("//no-server/share/app/a.ts"), "//no-server/share/app/a.ts");
});

test("a search upwards ends at the share", () => {
  assert.is(folderOf(folderOf("//server/share/app")), "//server/share");
  assert.ok(new Files(new Map([["//server/share/a.ts", ""]])).isFolder("//server/share", new Trail()));
});

test.run();
