import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { listDirectory } from "./list-directory.js";

const folder = mkdtempSync(join(tmpdir(), "list-directory-"));
try {
  writeFileSync(join(folder, "a.txt"), "");
  mkdirSync(join(folder, "empty"));
  const names = listDirectory(folder).sort();
  assert.deepEqual(names, ["a.txt", "empty/"]);
  assert.deepEqual(listDirectory(join(folder, "empty")), []);
  assert.throws(() => listDirectory(join(folder, "missing")), /not-found/);
  console.log(names.join("\n"));
} finally {
  rmSync(folder, { recursive: true });
}
