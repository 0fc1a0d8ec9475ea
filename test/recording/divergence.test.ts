import { text } from "node:stream/consumers";
import { fakeNet } from "policybind/net/mock";
import { replay } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { rejection, roundTrip, thrown } from "./support.js";

const store = { put: async (_key: string, _value: unknown) => {}, flush: () => true };
const value = { tags: ["a", "b"], note: `${"x".repeat(200)}end` };
const { file } = await roundTrip(store, async (T) => (await T.put("k", value), T.flush()));

async function divergence(run: (T: typeof store) => unknown): Promise<string> {
  return (await rejection(replay<typeof store>(file, run), "REPLAY_DIVERGED")).message;
}

test("another call", async () => {
  const lines = (await divergence((T) => T.flush())).split("\n");
  assert.is(lines[0], `The replay of ${file} diverged at entry 1.`);
  assert.match(lines[1], 'recorded: put("k", { tags: ["a", "b"]');
  assert.equal(lines.slice(2), ["  now:      flush()", "If the change is meant, record it again."]);
});

test("another argument, down to the item or the character", async () => {
  const put = (changed: object) => divergence((T) => T.put("k", { ...value, ...changed }));
  assert.match(await put({ tags: ["a"] }), 'argument 2.tags[1]: recorded "b", now nothing.');
  assert.match(await put({ extra: 1n }), "argument 2.extra: recorded nothing, now 1n.");
  assert.match(
    await put({ note: `${"x".repeat(200)}and` }),
    /argument 2.note, character 200: recorded "x+end", now "x+and"/,
  );
});

test("the order of keys is no difference", async () => {
  assert.ok(
    await replay<typeof store>(file, (T) => T.put("k", { note: value.note, tags: value.tags }).then(() => T.flush())),
  );
});

test("a call too few, and a call too many", async () => {
  assert.match(
    await divergence((T) => T.put("k", value)),
    "entry 3.\n  recorded: flush()\n  now:      the code has finished",
  );
  assert.match(
    await divergence((T) =>
      T.put("k", value)
        .then(() => T.flush())
        .then(() => T.flush()),
    ),
    "recorded: nothing more",
  );
});

test("a missing await", async () => {
  assert.match(await divergence((T) => [T.put("k", value), T.flush()]), "Is an await missing?");
});

test("a divergence that the code swallows or turns into its own error", async () => {
  assert.match(await divergence((T) => thrown(T.flush)), "entry 1");
  assert.match(await divergence((T) => (thrown(T.flush), assert.unreachable("other"))), "entry 1");
});

test("code that waits for a reply without sending its request", async () => {
  const net = fakeNet();
  net.peer(1, async (peer) => peer.end(await peer.read(4)));
  const recorded = await roundTrip(net, (T) => text(T.connect(1).end("ping")));
  const waiting = replay<typeof net>(recorded.file, (T) => text(T.connect(1)), { timeout: 50 });
  const { message } = await rejection(waiting, "REPLAY_DIVERGED");
  assert.match(message, 'write(<"ping">, callback)\n  now:      nothing for 50 ms');
});

test("a stand-in that outlives its replay says so", async () => {
  const kept = await replay<typeof store>(file, async (T) => (await T.put("k", value), T.flush(), T));
  assert.match(thrown(kept.flush).message, "flush() came after the replay");
});

test.run();
