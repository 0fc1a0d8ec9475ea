import { rejects } from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Net } from "policybind/net";
import { fakeNet } from "policybind/net/mock";
import * as Normal from "policybind/net/normal";
import { rebind, record, replay } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { addOnce } from "../src/adder.js";
import { callRemote } from "../src/call-remote.js";

const bytes = (hex: string) => Buffer.from(hex.replaceAll(" ", ""), "hex");

test("a scripted peer answers 42", async () => {
  const net = fakeNet();
  net.peer(7000, async (peer) => {
    assert.equal(await peer.read(12), bytes("00000002 00000006 00000007"));
    peer.write(bytes("0000002a"));
  });
  assert.is(await callRemote<typeof net>(7000, [6, 7]), 42);
  assert.ok(net.connections[0].client.destroyed);
});

test("a request and a reply that are split into single bytes", async () => {
  const net = fakeNet({ packetSize: 1 });
  assert.is(await callRemote<typeof net>(await addOnce<typeof net>(), [0x01020300, 4]), 0x01020304);
  assert.equal(net.connections[0].serverWrote, bytes("01020304"));
});

test("binary data with zeros", async () => {
  const net = fakeNet();
  net.peer(7000, (peer) => peer.write(bytes("00ff0000")));
  assert.is(await callRemote<typeof net>(7000, [0, -256]), 0xff0000);
  assert.equal(net.connections[0].clientWrote, bytes("00000002 00000000 ffffff00"));
});

test("a reply that is cut short, a reset and a refusal", async () => {
  const net = fakeNet();
  net.peer(
    7000,
    (peer) => peer.end(bytes("0000")),
    async (peer) => (await peer.read(4), peer.reset()),
    "refuse",
  );
  await rejects(callRemote<typeof net>(7000, []), /after 2 of 4 bytes/);
  await rejects(callRemote<typeof net>(7000, []), { code: "ECONNRESET" });
  await rejects(callRemote<typeof net>(7000, []), { code: "ECONNREFUSED" });
});

test("a recording of a real exchange replays, and one changed byte fails", async () => {
  const folder = mkdtempSync(join(tmpdir(), "call-remote-"));
  const file = join(folder, "sum.json");
  try {
    // The server answers once, so the replays below have nothing real to reach.
    const port = await addOnce<typeof Normal>();
    const add = (a: number, b: number) => (net: Net) => rebind<Net>(net, () => callRemote(port, [a, b]));
    assert.is(await record(Normal, file, add(40, 2)), 42);

    assert.is(await replay(file, add(40, 2)), 42);
    await rejects(replay(file, add(40, 3)), /byte 11: recorded 0x02, now 0x03/);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test.run();
