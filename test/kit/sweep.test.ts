import { EventEmitter, once } from "node:events";
import type { AddressInfo } from "node:net";
import { dirname } from "node:path";
import { policy } from "policybind";
import type { Fs } from "policybind/fs";
import { fakeFs } from "policybind/fs/mock";
import * as RealFs from "policybind/fs/normal";
import type { Net } from "policybind/net";
import { fakeNet } from "policybind/net/mock";
import * as RealNet from "policybind/net/normal";
import { errno, mock, rebind, sweep } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";
import type { Sync } from "./bindings/sync/policy.js";
import { rejection, withoutPlaces } from "./support.js";

function leaky<T extends Fs>(path: string): void {
  const T = policy<T>();
  const fd = T.openSync(path, "w");
  T.writeSync(fd, "text");
  T.closeSync(fd);
}

function careful<T extends Fs>(path: string): void {
  const T = policy<T>();
  const fd = T.openSync(path, "w");
  try {
    T.writeSync(fd, "text");
  } finally {
    T.closeSync(fd);
  }
}

const reportOf = async (promise: Promise<unknown>) => withoutPlaces((await rejection(promise)).message);

test("each call fails in turn, on a fresh binding", async () => {
  const seen: unknown[] = [];
  const result = await sweep({
    binding: fakeFs,
    run: (fs) => rebind<Fs>(fs, () => careful("/a")),
    check: ({ ok, error, fault }, fs) => seen.push([ok, fault?.member, error === fault?.error, fs.existsSync("/a")]),
  });
  assert.equal(result, { calls: 3, runs: 3 });
  assert.equal(seen, [
    [true, undefined, true, true],
    [false, "openSync", true, false],
    [false, "writeSync", true, true],
    [false, "closeSync", true, true],
  ]);
});

test("a leak is reported with the failing call and the way to rerun it", async () => {
  const options = { binding: () => fakeFs(), run: (fs: Fs) => leaky<typeof fs>("/a") };
  assert.fixture(
    (await reportOf(sweep(options))).replace(/Sync\(\d+/, "Sync(fd"),
    `The sweep failed in 1 of 3 cases.

Case 2: writeSync(fd, "text") fails with Error: EIO: i/o error, write
  at sweep.test (call 1 of writeSync)
  Never closed: the handle from openSync("/a", "w")
    at sweep.test
  To run just this case, add \`only: 2\` to the sweep.`,
  );
  assert.match(await reportOf(sweep({ ...options, only: 2 })), /^The sweep failed in 1 of 1 case\.\n\nCase 2/);
  assert.equal(await sweep({ ...options, only: 3 }), { calls: 3, runs: 1 });
  assert.match(await reportOf(sweep({ ...options, only: 4 })), "cases 1 to 3");
});

test("the invariant catches a short write", async () => {
  const error = await rejection(
    sweep({
      binding: () => fakeFs(),
      run: (fs) => careful<typeof fs>("/a"),
      faults: [{ error: errno("ENOSPC") }, { short: 1 }],
      check: ({ ok }, fs) => ok && assert.is(fs.readFileSync("/a", "utf8"), "text"),
    }),
  );
  assert.match(error.message, /1 of 4 cases[^]*Case 3: writeSync.* moves at most 1 byte[^]*The check threw/);
  assert.is(error.cause.actual, "t");
});

test("closing again after a close that failed is reported", async () => {
  const run = (fs: Fs) => {
    const fd = fs.openSync("/a", "w");
    try {
      fs.closeSync(fd);
    } catch {
      fs.closeSync(fd);
    }
  };
  assert.match(
    await reportOf(sweep({ binding: () => fakeFs(), run })),
    /Closed 2 times.*\n.*\n.*closed at.*\n.*closed at/,
  );
});

const file = new Project({ file: "text" }).path("file");
const opens: Record<string, (fs: Fs, isCareful: boolean) => Promise<unknown>> = {
  async "a FileHandle"(fs, isCareful) {
    const handle = await fs.promises.open(file);
    await handle.readFile().catch(async (error) => Promise.reject((isCareful && (await handle.close()), error)));
    await handle.close();
  },
  async "a directory"(fs, isCareful) {
    for await (const entry of await fs.promises.opendir(dirname(file))) assert.is(entry.name, "file");
    const dir = fs.opendirSync(dirname(file));
    await dir.read().catch((error) => Promise.reject((isCareful && dir.closeSync(), error)));
    await dir.close();
  },
  "a descriptor from a callback": (fs, isCareful) =>
    new Promise((resolve) =>
      fs.open(file, (error, fd) =>
        error
          ? resolve(error)
          : fs.fstat(fd, (error) => (error && !isCareful ? resolve(error) : fs.close(fd, resolve))),
      ),
    ),
};

for (const [name, binding] of Object.entries({ real: (): Fs => RealFs, fake: (): Fs => fakeFs({ [file]: "text" }) })) {
  for (const [handle, run] of Object.entries(opens)) {
    test(`${name} fs: it knows ${handle}`, async () => {
      assert.ok((await sweep({ binding, run: (fs) => run(fs, true) })).runs >= 3);
      assert.match(await reportOf(sweep({ binding, run: (fs) => run(fs, false) })), /failed in 1 of[^]*Never closed/);
    });
  }
}

async function exchange(net: Net, flaw?: "leak" | "deaf"): Promise<void> {
  const server = net.createServer((peer) => {
    if (flaw !== "deaf") peer.on("error", () => {});
    peer.once("data", () => peer.end("pong"));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const socket = net.connect((server.address() as AddressInfo).port, "127.0.0.1");
    socket.resume().write("ping");
    await once(socket, "close");
    server.close();
  } finally {
    if (flaw !== "leak") server.close();
  }
}

for (const [name, binding] of Object.entries({ real: (): Net => RealNet, fake: (): Net => fakeNet() })) {
  test(`${name} net: it knows sockets and servers, and errors that nothing hears`, async () => {
    assert.is((await sweep({ binding, run: (net) => exchange(net) })).runs, 6);
    assert.match(
      await reportOf(sweep({ binding, run: (net) => exchange(net, "leak") })),
      "Never closed: the handle from createServer",
    );
    assert.match(
      await reportOf(sweep({ binding, run: (net) => exchange(net, "deaf") })),
      'Nothing listens for this "error"',
    );
  });
}

test("handles of the user's own, and failure by result", async () => {
  const twoLocks = (isCareful: boolean) =>
    sweep({
      binding: () => mock<Sync, { Mutex: string }>({ create: (name) => name, release() {} }),
      faults: [{ on: "create", returns: null }],
      handles: [{ open: "create", close: "release" }],
      run(sync) {
        const [a, b] = [sync.create("a"), sync.create("b")];
        if (isCareful || (a && b)) for (const mutex of [a, b]) if (mutex) sync.release(mutex);
      },
    });
  assert.equal(await twoLocks(true), { calls: 4, runs: 2 });
  assert.match(
    await reportOf(twoLocks(false)),
    /Sync\.create\("a"\) returns null[^]*Never closed: the handle from Sync\.create\("b"\)/,
  );
});

test("handles that close by a method, or lie elsewhere in a call", async () => {
  const binding = () => ({
    begin: async () => ({ end() {} }),
    take: () => ({ id: 1 }),
    give(_pool: string, _id: number) {},
    work() {},
  });
  const report = await reportOf(
    sweep({
      binding,
      faults: [{ on: "work" }],
      handles: [
        { open: "begin", method: "end" },
        { open: "take", close: "give", opened: ({ value }) => value.id, closed: ({ args }) => args[1] },
      ],
      async run(pool) {
        const [transaction, { id }] = [await pool.begin(), pool.take()];
        pool.work();
        pool.give("pool", id);
        transaction.end();
      },
    }),
  );
  assert.match(report, /Case 1[^]*Never closed: the handle from begin[^]*Never closed: the handle from take/);
});

test("an emitter that outlives the sweep throws its unheard errors again", async () => {
  const bus = new EventEmitter();
  await sweep({ binding: () => ({ bus: () => bus }), run: (binding) => binding.bus() });
  assert.throws(() => bus.emit("error", new Error("late")), /late/);
});

test("a sweep that proves nothing, or cannot finish, fails", async () => {
  const binding = () => ({ step: async () => {} });
  const onFault = (react: () => unknown) => ({ binding, run: (b) => b.step().catch(react) });
  let runs = 0;
  const reports: [() => Promise<unknown>, RegExp][] = [
    [() => sweep({ binding, run() {} }), /no call to fail/],
    [() => sweep({ binding, run: () => Promise.reject(new Error("broken")) }), /first run[^]*broken/],
    [() => sweep({ binding, run: (b) => runs++ === 0 && b.step() }), /never made that call/],
    [() => sweep(onFault(() => assert.ok(false))), /The run threw Assertion/],
    [() => sweep({ ...onFault(() => new Promise(() => {})), timeout: 50 }), /did not finish within 50 ms/],
    [() => sweep({ binding: () => mock<Sync>(), run: (sync) => sync.create("a") }), /Unexpected call/],
    [() => sweep({ binding: binding() as never, run() {} }), /fresh binding/],
    [() => sweep({ binding, run() {}, handles: [{ open: "step" }] }), /needs `open`, and `close`/],
  ];
  for (const [start, message] of reports) assert.match(await reportOf(start()), message);
});

test.run();
