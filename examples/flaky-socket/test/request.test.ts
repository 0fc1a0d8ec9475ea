import { fakeClock } from "policybind/clock/mock";
import { fakeNet, type Peer } from "policybind/net/mock";
import { calls, withFaults } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { request } from "../src/request.js";

const limits = { attempts: 3, timeout: 5000, pause: 100 };
const fakeSystem = () => ({ ...fakeNet({ packetSize: 2 }), ...fakeClock() });
type System = ReturnType<typeof fakeSystem>;

async function pong(peer: Peer): Promise<void> {
  await peer.readUntil("\n");
  peer.write("pong\n");
}

/** Moves the clock only when the network has nothing left to do. Gives the reply, or the errors' messages. */
async function finish(system: System, reply: Promise<string>): Promise<string | string[]> {
  let outcome: string | string[] | undefined;
  reply.then(
    (line) => (outcome = line),
    ({ errors }: AggregateError) => (outcome = errors.map(({ message }) => message)),
  );
  for (await system.idle(); outcome === undefined; await system.idle()) await system.runNext();
  assert.is(system.pendingTimers(), 0);
  assert.ok(system.connections.every(({ client }) => client.destroyed));
  return outcome;
}

test("a reset on the second read", async () => {
  const system = fakeSystem();
  system.peer(7000, pong);
  system.failOn("read", 2);
  assert.is(await finish(system, request<typeof system>(7000, "ping", limits)), "pong");
  assert.equal([system.connections[0].client.bytesRead, system.connections.length, system.now()], [2, 2, 100]);
});

test("a reset on the first write", async () => {
  const system = fakeSystem();
  system.peer(7000, pong);
  system.failOn("write", 1);
  assert.is(await finish(system, request<typeof system>(7000, "ping", limits)), "pong");
  assert.equal(
    system.connections.map(({ clientWrote }) => String(clientWrote)),
    ["", "ping\n"],
  );
});

test("a connect that hangs times out, under a fake clock", async () => {
  const system = fakeSystem();
  system.peer(7000, "hang", pong);
  assert.is(await finish(system, request<typeof system>(7000, "ping", limits)), "pong");
  assert.is(system.now(), 5000 + 100);
});

test("it gives up with every error, after pauses that double", async () => {
  const system = fakeSystem();
  system.peer(7000, "refuse", (peer) => peer.end("po"), "hang");
  assert.equal(await finish(system, request<typeof system>(7000, "ping", limits)), [
    "connect ECONNREFUSED 127.0.0.1:7000",
    "The server hung up.",
    "No reply in 5000 ms.",
  ]);
  assert.is(system.now(), 100 + 200 + 5000);
});

test("a seeded failure rate reproduces", async () => {
  async function attemptsWith(seed: number): Promise<number[]> {
    const system = fakeSystem();
    system.peer(7000, pong);
    const flaky = withFaults(system, { on: "connect", rate: 0.5, seed });
    const counts: number[] = [];
    for (let round = 0; round < 8; round++) {
      assert.is(await finish(system, request<typeof flaky>(7000, "ping", { ...limits, attempts: 20 })), "pong");
      counts.push(calls(flaky, "connect").length);
    }
    return counts;
  }
  const first = await attemptsWith(1);
  assert.ok(first[7] > 8, "some attempts failed");
  assert.equal(await attemptsWith(1), first);
  assert.not.equal(await attemptsWith(2), first);
});

test.run();
