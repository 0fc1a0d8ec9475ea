import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFile } from "./write-file.js";

const folder = mkdtempSync(join(tmpdir(), "write-file-"));
try {
  const path = join(folder, "greeting.txt");
  writeFile(path, "héllo");
  assert.equal(readFileSync(path, "utf8"), "héllo");
  assert.throws(() => writeFile(join(folder, "missing", "greeting.txt"), ""), { code: "ENOENT" });
  console.log("wrote héllo, and read it back");
} finally {
  rmSync(folder, { recursive: true });
}
