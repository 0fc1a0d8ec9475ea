import { createClock, install } from "@sinonjs/fake-timers";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import * as tls from "node:tls";
import { policy } from "policybind";
import type { Net } from "policybind/net";
import { fakeClock } from "policybind/clock/mock";
import { fakeNet } from "policybind/net/mock";
import { rebind } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, Project } from "../support/project.js";

const failure = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    (value) => assert.unreachable(`It gave ${value}`),
    (error) => error,
  );
const errorOf = async (socket) => (await once(socket, "error"))[0];

test("a peer has one behaviour for each connection, and the last repeats", async () => {
  const net = fakeNet();
  net.peer("db.test:5432", "refuse", "EHOSTUNREACH", "hang", (peer) => peer.end("ready"));
  const connect = () => net.connect(5432, "db.test");
  assert.is((await errorOf(connect())).code, "ECONNREFUSED");
  assert.is((await errorOf(connect())).message, "connect EHOSTUNREACH 198.18.0.1:5432");
  const hanging = connect();
  await net.idle();
  assert.is(hanging.readyState, "opening");
  assert.equal(await once(hanging.destroy(), "close"), [false]);
  assert.equal([await text(connect()), await text(connect())], ["ready", "ready"]);
  assert.is(net.connections.length, 2);
});

test("a script reads by count, by delimiter and to the end, however the bytes are split", async () => {
  for (const packetSize of [1, 3, undefined]) {
    const net = fakeNet({ packetSize });
    net.peer(7, async (peer) => {
      const parts = [await peer.read(2), await peer.readUntil("é\n"), await peer.readToEnd()];
      peer.write(parts.join("|"));
    });
    const client = net.connect(7).end("abcafé\nrest");
    const chunks: Buffer[] = [];
    await once(
      client.on("data", (chunk) => chunks.push(chunk)),
      "close",
    );
    assert.is(String(Buffer.concat(chunks)), "ab|café\n|rest");
    assert.is(chunks[0].length, packetSize ?? 14);
    const [{ clientWrote, serverWrote }] = net.connections;
    assert.equal([String(clientWrote), String(serverWrote)], ["abcafé\nrest", "ab|café\n|rest"]);
  }
});

test("a script stops where its client leaves, and stays silent once it has returned", async () => {
  const net = fakeNet();
  let hasRead = false;
  net.peer(1, async (peer) => (hasRead = Boolean(await peer.read(9))));
  net.peer(2, () => {});
  assert.is(await text(net.connect(1).end("short")), "");
  assert.not(hasRead);
  const client = net.connect(2);
  client.write(Buffer.alloc(1 << 20));
  await net.idle();
  assert.equal([client.readyState, client.writableLength], ["open", 0]);
  await once(client.end(), "close");
});

test("an error in a script fails the run, even if the client swallows the reset", () => {
  const project = new Project({
    "run.mjs": `import { fakeClock } from "policybind/clock/mock";
import { fakeNet } from "policybind/net/mock";
      const net = fakeNet();
      net.peer(1, () => { throw new Error("wrong request"); });
      net.connect(1).on("error", () => {});`,
  }).link();
  assert.match(fails(project.node("run.mjs")), "wrong request");
});

test("the nth read or write fails, and the other end is reset", async () => {
  const net = fakeNet({ packetSize: 2 });
  net.peer(1, (peer) => peer.write("aabbcc"));
  net.failOn("read", 3);
  let received = "";
  const error = await errorOf(net.connect(1).on("data", (chunk) => (received += chunk)));
  assert.equal([received, error.message], ["aabb", "read ECONNRESET"]);

  const server = net.createServer().listen(2);
  net.failOn("write", (count) => count === 2, "EPIPE");
  const client = net.connect(2);
  const [accepted] = await once(server, "connection");
  await new Promise((resolve) => client.write("one", resolve));
  client.write("two");
  const errors = await Promise.all([errorOf(client), errorOf(accepted.resume())]);
  assert.equal(
    errors.map(({ message }) => message),
    ["write EPIPE", "read ECONNRESET"],
  );
  assert.is(String(net.connections[1].clientWrote), "one");
});

test("DNS answers come in turn, by family, and in any letter case", async () => {
  const net = fakeNet({ hosts: { "both.test": ["2001:db8::1", "192.0.2.1"] } });
  net.answer("db.test", "EAI_AGAIN", "192.0.2.7");
  const { message, code, syscall, hostname, errno } = await failure(net.dnsPromises.lookup("db.test"));
  assert.equal(
    [message, code, syscall, hostname, errno],
    ["getaddrinfo EAI_AGAIN db.test", "EAI_AGAIN", "getaddrinfo", "db.test", -3001],
  );
  assert.equal(await net.dnsPromises.lookup("DB.test."), { address: "192.0.2.7", family: 4 });
  assert.is((await net.dnsPromises.lookup("both.test")).family, 6);
  assert.equal(await net.dnsPromises.lookup("both.test", { family: "IPv4", all: true }), [
    { address: "192.0.2.1", family: 4 },
  ]);
  assert.is((await failure(net.dnsPromises.lookup("db.test", 6))).code, "ENOTFOUND");
  assert.is((await errorOf(net.connect(80, "nowhere.test"))).message, "getaddrinfo ENOTFOUND nowhere.test");

  net.answer("slow.test", "hang");
  assert.is(await Promise.race([net.dnsPromises.lookup("slow.test"), net.idle().then(() => "pending")]), "pending");
});

test("each address of a name is tried in turn", async () => {
  const net = fakeNet({ hosts: { "both.test": ["2001:db8::1", "192.0.2.1"] } });
  const error = await errorOf(net.connect(80, "both.test"));
  assert.equal(
    [error.code, error.errors.map(({ address }) => address)],
    ["ECONNREFUSED", ["2001:db8::1", "192.0.2.1"]],
  );
  net.createServer((socket) => socket.end(socket.localAddress!)).listen(80, "0.0.0.0");
  assert.is(await text(net.connect(80, "both.test")), "192.0.2.1");
});

test("a socket pair holds bufferSize bytes, and then the writer waits", async () => {
  const net = fakeNet({ bufferSize: 4 });
  const [writer, reader] = net.socketPair();
  const size = 4 * reader.readableHighWaterMark;
  writer.end(Buffer.alloc(size, "x"));
  await net.idle();
  assert.equal([reader.bytesRead, writer.writableFinished], [reader.readableHighWaterMark, false]);
  assert.is((await text(reader)).length, size);
});

test("sockets work while the test runner's timers are frozen", async () => {
  const clock = install({ toFake: ["setTimeout", "clearTimeout", "setImmediate", "setInterval", "queueMicrotask"] });
  try {
    const net = fakeNet();
    net.createServer((socket) => socket.pipe(socket)).listen(7, "localhost");
    await net.idle();
    assert.is(await text(net.connect(7).end("frozen")), "frozen");
  } finally {
    clock.uninstall();
  }
});

test("an idle time-out follows the given clock, and traffic restarts it", async () => {
  const clock = createClock();
  const net = fakeNet({ clock });
  const [ours, theirs] = net.socketPair();
  let timeouts = 0;
  ours.setTimeout(1000).on("timeout", () => timeouts++);
  clock.tick(999);
  theirs.write("x");
  await net.idle();
  clock.tick(999);
  assert.is(timeouts, 0);
  clock.tick(1);
  assert.is(timeouts, 1);
  ours.setTimeout(1000).destroy();
  assert.is(clock.countTimers(), 0);
});

test("TLS runs over a socket pair", async () => {
  const [ours, theirs] = fakeNet({ packetSize: 100 }).socketPair();
  const psk = Buffer.alloc(32, 1);
  const options = { ciphers: "PSK-AES128-GCM-SHA256", maxVersion: "TLSv1.2" } as const;
  tls.createServer({ ...options, pskCallback: () => psk }, (socket) => socket.end("secret")).emit("connection", theirs);
  const pskCallback = () => ({ psk, identity: "test" });
  assert.is(await text(tls.connect({ ...options, socket: ours, pskCallback, checkServerIdentity() {} })), "secret");
});

test("two fakes share nothing, and rebind holds inside a server's listeners", async () => {
  const answers = ["192.0.2.1", "192.0.2.2"].map((address) => {
    const net = fakeNet({ hosts: { "db.test": address } });
    rebind<Net>(net, () =>
      net
        .createServer((socket) => {
          socket.on("data", async () => socket.end((await policy<Net>().dnsPromises.lookup("db.test")).address));
        })
        .listen(80),
    );
    const client = net.connect(80);
    client.write("?");
    return text(client);
  });
  assert.equal(await Promise.all(answers), ["192.0.2.1", "192.0.2.2"]);
});

test("a signal that is already aborted stops the connect", async () => {
  const net = fakeNet();
  net.peer(1, () => {});
  assert.is((await errorOf(net.connect({ port: 1, signal: AbortSignal.abort() }))).name, "AbortError");
  await net.idle();
  assert.is(net.connections.length, 0);
});

test("a script that could never take effect is an error", () => {
  const net = fakeNet();
  net.peer(80, "hang");
  assert.throws(() => net.peer(80, "refuse"), /something listens at 80 already/);
  assert.throws(() => net.peer("db.test", "refuse"), /takes a port, "host:port" or a path/);
  assert.throws(() => net.peer(81, "ECONRESET"), /"ECONRESET" is not a system error code/);
  assert.throws(() => net.answer("a.test", "b.test"), /not an IP address/);
  assert.throws(() => net.failOn("read", 0), /counts from 1/);
  assert.throws(() => fakeNet({ packetSize: 0 }), /packetSize must be a whole number/);
  assert.throws(() => net.connect({ port: 80, onread: {} as never }), /does not model the "onread" option/);
});

test("a reply of any length beats a time-out, however the clock is moved", async () => {
  for (const move of ["advance", "runAll"] as const) {
    const clock = fakeClock();
    const net = fakeNet({ clock, packetSize: 1 });
    net.peer(7, (peer) => peer.end("x".repeat(2000)));
    const first = Promise.race([text(net.connect(7)).then(() => "answered"), clock.sleep(5000, "timed out")]);
    await clock[move](5000);
    assert.is(await first, "answered");
  }
});

test("a socket that has closed can connect again, and one that is open cannot", async () => {
  const net = fakeNet();
  net.peer(
    7,
    (peer) => peer.end("a"),
    (peer) => peer.end("b"),
    () => {},
  );
  let received = "";
  const socket = net.connect(7).on("data", (chunk) => (received += chunk));
  await once(socket, "close");
  await once(socket.connect(7), "close");
  await once(socket.connect(7), "connect");
  assert.equal([received, (await errorOf(socket.connect(7))).code], ["ab", "EISCONN"]);
});

test.run();
