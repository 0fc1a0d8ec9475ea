import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { promisify } from "node:util";
import { fakeClock } from "policybind/clock/mock";
import { fakeFetch } from "policybind/fetch/mock";
import type { Fs } from "policybind/fs";
import { fakeFs } from "policybind/fs/mock";
import * as RealFs from "policybind/fs/normal";
import type { Net } from "policybind/net";
import { fakeNet } from "policybind/net/mock";
import * as RealNet from "policybind/net/normal";
import { fakeProcess } from "policybind/process/mock";
import * as RealProcess from "policybind/process/normal";
import { fakeRandom } from "policybind/random/mock";
import { errno, withFaults } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";
import { rejection, thrown } from "./support.js";

const disks: Record<string, () => [Fs, string]> = {
  real: () => [RealFs, new Project({ file: "abcdef" }).path("file")],
  fake: () => [fakeFs({ "/file": "abcdef" }), "/file"],
};

for (const [name, disk] of Object.entries(disks)) {
  test(`${name} fs: each form of a call fails as it does for a missing file`, async () => {
    const [fs, file] = disk();
    const path = `${file}.missing`;
    const failures = async (fs: Fs) =>
      [
        thrown(() => fs.readFileSync(path)),
        thrown(() => fs.renameSync(path, file)),
        thrown(() => fs.readdirSync(path)),
        await rejection(fs.promises.stat(path)),
        await new Promise<any>((resolve) => fs.unlink(path, resolve)),
        (await once(fs.createReadStream(path), "error"))[0],
        (await once(fs.createWriteStream(`${path}/a`).end("text"), "error"))[0],
      ].map((error) => ({ ...error, message: error.message }));
    assert.equal(await failures(withFaults(fs, { error: errno("ENOENT") })), await failures(RealFs));
    assert.is(withFaults(fs, {}).existsSync(file), true);
  });

  test(`${name} fs: short reads and writes move those bytes and no more`, async () => {
    const [base, file] = disk();
    const fs = withFaults(base, { short: 2 });
    const into = Buffer.alloc(8, ".");
    const fd = fs.openSync(file, "r+");
    assert.equal(
      [fs.readSync(fd, into), fs.readSync(fd, into, { offset: 3 }), fs.readSync(fd, into, 6, 2, 1)],
      [2, 2, 2],
    );
    assert.is(String(into), "ab.cd.bc");
    const counts = [
      fs.writeSync(fd, "éé"),
      fs.writeSync(fd, Buffer.from("0123"), 1),
      fs.writevSync(fd, [Buffer.from("x"), Buffer.from("yz")]),
      await new Promise((resolve) => fs.write(fd, "ABC", 0, (_, count) => resolve(count))),
    ];
    fs.closeSync(fd);
    const handle = await fs.promises.open(file, "a+");
    counts.push((await handle.write("!?#")).bytesWritten, (await handle.read({ buffer: into, position: 0 })).bytesRead);
    await handle.close();
    assert.equal([counts, fs.readFileSync(file, "utf8")], [[2, 2, 2, 2, 2, 2], "ABcdé12xy!?"]);
  });

  test(`${name} fs: a close that fails has released its handle`, async () => {
    const [base, file] = disk();
    const fs = withFaults(base, { on: ["closeSync", "FileHandle.close", "FileHandle.sync"] });
    const fd = fs.openSync(file, "r");
    assert.is(thrown(() => fs.closeSync(fd)).message, "EIO: i/o error, close");
    assert.is(thrown(() => base.fstatSync(fd)).code, "EBADF");
    const handle = await fs.promises.open(file);
    assert.is((await rejection(handle.sync())).syscall, "fsync");
    assert.is((await rejection(handle.close())).code, "EIO");
    assert.is((await rejection(handle.stat())).code, "EBADF");
  });
}

const host = "127.0.0.1";

for (const [name, network] of Object.entries({ real: (): Net => RealNet, fake: (): Net => fakeNet() })) {
  test(`${name} net: connect, listen, read and write fail as events`, async () => {
    const base = network();
    let accepted = 0;
    const server = base.createServer((peer) => (accepted++, peer.on("error", () => {}).pipe(peer))).listen(0, host);
    await once(server, "listening");
    const { port } = server.address() as AddressInfo;
    try {
      const refused = withFaults(base, {}).connect(port, host);
      refused.write("early");
      assert.is((await once(refused, "error"))[0].message, `connect ECONNREFUSED ${host}:${port}`);
      assert.equal([refused.destroyed, accepted], [true, 0]);

      const [inUse] = await once(withFaults(base, {}).createServer().listen(0, host), "error");
      assert.is(inUse.code, "EADDRINUSE");
      assert.is(
        (await rejection(withFaults(base, {}).dnsPromises.lookup("localhost"))).message,
        "getaddrinfo EAI_AGAIN localhost",
      );

      for (const direction of ["read", "write"]) {
        const socket = withFaults(base, { on: `Socket.${direction}`, nth: 2 }).connect({ port, host });
        socket.write("one");
        assert.is(String((await once(socket, "data"))[0]), "one");
        socket.write("two");
        assert.equal([(await once(socket, "error"))[0].message, socket.destroyed], [`${direction} ECONNRESET`, true]);
      }
    } finally {
      server.close();
    }
  });
}

test("a spawn fails as it does for a missing program", async () => {
  const path = new Project().path("missing");
  const story = async (system: typeof RealProcess.default) => {
    const events: unknown[] = [];
    const child = system.spawn(path).on("error", (error) => events.push(error.message));
    await new Promise((resolve) => child.on("close", (code) => resolve(events.push(code, child.pid))));
    const { error, status } = system.spawnSync(path);
    events.push(error!.message, status, thrown(() => system.execFileSync(path)).message);
    events.push(
      await new Promise((resolve) => system.execFile(path, (error, stdout) => resolve([error!.code, stdout]))),
    );
    return [...events, (await rejection(promisify(system.execFile)(path))).code];
  };
  const real = await story(RealProcess.default);
  assert.equal(await story(withFaults(RealProcess, {})), real);
  assert.equal(await story(withFaults(fakeProcess(), {})), real);
});

test("fetch rejects as it does for a broken connection", async () => {
  const error = await rejection(withFaults(fakeFetch(), {}).fetch("http://a.invalid/"));
  assert.equal([String(error), error.cause.code], ["TypeError: fetch failed", "ECONNRESET"]);
});

test("members that cannot fail are passed over unless they are named", () => {
  const clock = withFaults(fakeClock({ now: 5 }), {});
  clock.clearTimeout(clock.setTimeout(() => {}, 1));
  assert.equal([clock.now(), withFaults(fakeRandom(1), {}).random()], [5, fakeRandom(1).random()]);
  assert.throws(() => withFaults(fakeClock(), { on: "now" }).now(), /EIO/);
});

test.run();
