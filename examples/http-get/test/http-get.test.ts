import { rejects } from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Net } from "policybind/net";
import { fakeNet } from "policybind/net/mock";
import type * as Normal from "policybind/net/normal";
import { mock, verify } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { httpGet } from "../src/http-get.js";

test("a partial mock: only the two members that the code needs", async () => {
  const fake = fakeNet();
  fake.peer("site.test:80", async (peer) => {
    assert.is(String(await peer.readUntil("\r\n\r\n")), "GET /a?b HTTP/1.0\r\nHost: site.test\r\n\r\n");
    peer.end("HTTP/1.0 404 Not Found\r\nServer: test\r\n\r\nnot\r\n\r\nhere");
  });
  const net = mock<Net>({ connect: fake.connect, dnsPromises: fake.dnsPromises });
  assert.equal(await httpGet<typeof net>(new URL("http://site.test/a?b")), { status: 404, body: "not\r\n\r\nhere" });
  verify(net);
});

test("a reply that is not HTTP, and a name that does not resolve", async () => {
  const net = fakeNet();
  net.peer("site.test:22", (peer) => peer.end("SSH-2.0\r\n"));
  await rejects(httpGet<typeof net>(new URL("http://site.test:22")), /site.test:22 did not answer in HTTP/);
  await rejects(httpGet<typeof net>(new URL("http://other.test")), { code: "ENOTFOUND" });
});

test("a member that the test did not supply fails at once, and never reaches the network", async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end("real")).on("connection", () => connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  try {
    const net = mock<Net>({ dnsPromises: fakeNet().dnsPromises });
    await rejects(httpGet<typeof net>(url), /Net\.connect/);
    assert.throws(() => verify(net), /Net\.connect/);
    // With no binding at all, the guard stops the first use.
    await rejects(httpGet(url), /Net\.dnsPromises\.lookup was used in a test that has no binding/);

    // The server was there all along, and only the binding that is real reaches it.
    assert.equal(await httpGet<typeof Normal>(url), { status: 200, body: "real" });
    assert.is(connections, 1);
  } finally {
    server.close();
  }
});

test.run();
