import { rejects } from "node:assert/strict";
import { once } from "node:events";
import { policy } from "policybind";
import type { Net } from "policybind/net";
import { fakeNet } from "policybind/net/mock";
import type * as Normal from "policybind/net/normal";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { ask } from "../src/client.js";
import { limit, recover, router, type Handler } from "../src/router.js";
import { serve, type Running } from "../src/server.js";

const fail: Handler = () => {
  throw new Error("out of order");
};
const app = router({ ECHO: ({ argument }) => `200 ${argument}`, FAIL: fail }, recover, limit(10));

/** The tests are a template too, so `serve` and `ask` get the binding that it was given. */
function serverTests<T extends Net>(name: string): void {
  const test = suite(name);
  let server: Running;
  test.before.each(async () => void (server = await serve(app)));
  test.after.each(async () => void (await server.close()));

  test("the exact bytes of each response", async () => {
    assert.is(await ask(server.port, "ECHO héllo you\r\nECHO\n"), "200 héllo you\n200 \n");
  });

  test("the router and the middleware answer bad requests", async () => {
    const reply = await ask(server.port, "JUMP\nECHO far too long\nFAIL\n");
    assert.is(reply, "404 no command JUMP\n413 too long\n500 out of order\n");
  });

  test("a client that resets leaves the server running", async () => {
    const client = policy<T>().connect(server.port, "127.0.0.1");
    client.write("ECHO one\n");
    await once(client, "data");
    await once(client.resetAndDestroy(), "close");
    assert.is(await ask(server.port, "ECHO two\n"), "200 two\n");
  });

  test("a port in use", () => rejects(serve(app, server.port), { code: "EADDRINUSE" }));

  test("refused after close", async () => {
    await server.close();
    await rejects(ask(server.port, "ECHO late\n"), { code: "ECONNREFUSED" });
  });

  test.run();
}

export const whole = fakeNet();
export const split = fakeNet({ packetSize: 1 });

serverTests<typeof whole>("in memory");
serverTests<typeof split>("in memory, a byte at a time");
serverTests<typeof Normal>("on loopback");
