import assert from "node:assert/strict";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasRoomFor } from "./backup.js";
import { Disk } from "./disk.js";

assert.ok(hasRoomFor(1, tmpdir()));
assert.equal(Disk.free(join(tmpdir(), "disk-free", "no such folder")), 0);
console.log(`${Disk.free(tmpdir())} bytes are free.`);
