// Node's own clients and servers, which the seal puts on the fake network.
import "policybind/seal";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import { text } from "node:stream/consumers";
import tls from "node:tls";
import { fakeClock } from "policybind/clock/mock";
import { fakeFetch, type Reply } from "policybind/fetch/mock";
import { fakeNet } from "policybind/net/mock";
import { rebind } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { failsWith, failureOf } from "../stock/outcome.js";

function machine(routes: Record<string, Reply> = {}) {
  const clock = fakeClock({ runsImmediates: true });
  const network = fakeNet({ clock });
  return { ...clock, ...network, ...fakeFetch(routes, { net: network }) };
}

async function ask(url: string, options: http.RequestOptions = {}, body?: string) {
  const [response] = await once((url.startsWith("https") ? https : http).request(url, options).end(body), "response");
  return [response.statusCode, await text(response)];
}

test("routes answer fetch, node:http and node:https alike", async () => {
  const host = machine({
    "https://a.test/one": new Response("secure", { status: 201 }),
    "POST /echo": async (request) => `${request.url} ${request.headers.get("content-length")} ${await request.text()}`,
  });
  await rebind(host, async () => {
    assert.equal(await ask("https://a.test/one"), [201, "secure"]);
    const echoed = "http://b.test:8080/echo 2 hi";
    assert.equal(await ask("http://b.test:8080/echo", { method: "POST" }, "hi"), [200, echoed]);
    assert.is(await (await fetch("http://b.test:8080/echo", { method: "POST", body: "hi" })).text(), echoed);
  });
  assert.equal(await Promise.all(host.requests.map((request) => request.text())), ["", "hi", "hi"]);
});

test("a route's error, its mistake and a missing route each fail the request", async () => {
  const host = machine({
    "/down": Object.assign(new Error("down"), { code: "ECONNRESET" }),
    "/bug": () => assert.unreachable("bug") as never,
  });
  await rebind(host, async () => {
    await failsWith(() => ask("http://a.test/down"), { code: "ECONNRESET", message: "down" });
    await failsWith(() => ask("http://a.test/bug"), { message: "bug" });
    assert.match((await failureOf(() => ask("https://a.test/none"))).message, /no route for GET https:..a.test.none/);
  });
});

test("a route that is only a path opens no port", async () => {
  await rebind(machine({ "/a": "a", "http://localhost:4000/a": "a" }), async () => {
    await failsWith(() => once(net.connect(5432, "localhost"), "connect"), { code: "ECONNREFUSED" });
    await failsWith(() => ask("http://localhost:3000/b"), { code: "ECONNREFUSED" });
    assert.is((await failureOf(() => fetch("http://localhost:3000/b"))).cause.code, "ECONNREFUSED");
    for (const get of [ask, fetch])
      assert.match((await failureOf(() => get("http://localhost:4000/b"))).message, "no route");
    assert.equal(await ask("http://localhost:3000/a"), [200, "a"]);
  });
});

test("a server that the code starts comes before the routes, at its own address only", async () => {
  await rebind(machine({ "/": "route" }), async () => {
    const server = http.createServer((_, response) => response.end("server"));
    await once(server.listen(80), "listening");
    for (const [url, body] of [
      ["http://localhost/", "server"],
      ["http://a.test/", "route"],
    ])
      assert.equal([await ask(url), await (await fetch(url)).text()], [[200, body], body]);
    await once(server.close(), "close");
  });
});

test("an upgrade hands over the socket, and a time-out follows the clock", async () => {
  const host = machine({ "/hang": () => new Promise(() => {}) });
  await rebind(host, async () => {
    const switching = "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n";
    const server = http.createServer().on("upgrade", (_, socket) => (socket.write(switching), socket.pipe(socket)));
    server.listen(81);
    const [, socket] = await once(
      http.get({ port: 81, headers: { connection: "upgrade", upgrade: "echo" } }),
      "upgrade",
    );
    assert.is(await text(socket.end("echo")), "echo");

    let timeouts = 0;
    https.get("https://a.test/hang", { timeout: 100 }).on("timeout", () => timeouts++);
    await host.advance(99);
    assert.is(timeouts, 0);
    await host.advance(1);
    assert.is(timeouts, 1);
  });
});

test("a socket that the code makes keeps its class, and can connect again", async () => {
  const host = machine();
  host.peer(7, (peer) => peer.end("a"));
  class Own extends net.Socket {}
  let received = "";
  await rebind(host, async () => {
    const socket = new Own().on("data", (chunk) => (received += chunk));
    for (let count = 0; count < 2; count++) await once(socket.connect(7), "close");
    assert.equal([received, socket instanceof Own], ["aa", true]);
  });
});

test("TLS is real to a server, and plain text to a peer", async () => {
  const host = machine();
  host.peer("db.test:5432", async (peer) => peer.end(await peer.read(5)));
  await rebind(host, async () => {
    const psk = Buffer.alloc(32, 1);
    const options = { ciphers: "PSK-AES128-GCM-SHA256", maxVersion: "TLSv1.2" } as const;
    tls
      .createServer({ ...options, pskCallback: () => psk }, (socket) => socket.end(`${socket.localPort}`))
      .listen(8443);
    const pskCallback = () => ({ psk, identity: "test" });
    assert.is(await text(tls.connect(8443, { ...options, pskCallback, checkServerIdentity: () => undefined })), "8443");
    assert.not.match(`${host.connections[0].serverWrote}`, "8443");

    const socket = tls.connect(5432, "db.test");
    await once(socket, "secureConnect");
    assert.is(await text(socket.end("plain")), "plain");
  });
});

test.run();
