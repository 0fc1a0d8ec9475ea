import { rebind } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Volume } from "../bindings/volume/policy.js";
import { hasRoomFor } from "../src/backup.js";
import { Disk } from "../src/disk.js";

const failing = () => ({
  logged: [] as string[],
  statfs(): never {
    throw new Error("I/O error");
  },
  logError(message: string) {
    this.logged.push(message);
  },
});

test("free space is blocks times their size", () => {
  const volume = { ...failing(), statfs: () => ({ bavail: 3, bsize: 512 }) };
  assert.is(Disk.free<typeof volume>("/data"), 1536);
  assert.equal(volume.logged, []);
});

test("a failure, by a policy argument", () => {
  const volume = failing();
  assert.is(Disk.free<typeof volume>("/data"), 0);
  assert.equal(volume.logged, ["No free space known for /data: I/O error"]);
});

test("a failure, by rebind, under a caller that takes no policy", () => {
  const volume = failing();
  assert.is(
    rebind<Volume>(volume, () => hasRoomFor(1, "/data")),
    false,
  );
  assert.is(volume.logged.length, 1);
});

test.run();
