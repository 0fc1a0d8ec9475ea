import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { policy } from "policybind";
import type { Fetch } from "policybind/fetch";
import { fakeFetch } from "policybind/fetch/mock";
import type * as Normal from "policybind/fetch/normal";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { failsWith, failureOf, pick, type Cases } from "./outcome.js";

/** The site that both the loopback server and the fake serve. */
async function site(request: Request): Promise<Response | Error> {
  const { pathname, search } = new URL(request.url);
  const [, page, detail] = pathname.split("/");
  if (page === "redirect") return new Response(null, { status: Number(detail), headers: { location: "/echo" } });
  if (page === "loop") return new Response(null, { status: 302, headers: { location: "/loop" } });
  if (page === "status") return new Response(detail === "204" ? null : "body", { status: Number(detail) });
  if (page === "bytes") return new Response(new Uint8Array([0, 255, 0]));
  if (page === "reset") return new Error("reset");
  if (page === "hang") return new Promise(() => {});
  if (page === "stall") return new Response(new ReadableStream({ start: (body) => body.enqueue(new Uint8Array(1)) }));
  const { method, headers } = request;
  return Response.json({ method, search, type: headers.get("content-type"), body: await request.text() });
}

const server = createServer(async (incoming, outgoing) => {
  const body = await buffer(incoming).catch(() => Buffer.alloc(0));
  const init = { method: incoming.method, headers: incoming.headers as never, body: body.length > 0 ? body : null };
  const response = await site(new Request(origin + incoming.url, init));
  if (response instanceof Error) return void incoming.socket.destroy();
  outgoing.writeHead(response.status, Object.fromEntries(response.headers));
  for await (const chunk of response.body ?? []) outgoing.write(chunk);
  outgoing.end();
});
await once(server.listen(0, "127.0.0.1"), "listening");
const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
test.after(() => server.close().closeAllConnections());

function contract<T extends Fetch>(): Cases {
  const { fetch } = policy<T>();
  const post = { method: "POST", body: "é" };
  const posted = { method: "POST", search: "", type: "text/plain;charset=UTF-8", body: "é" };
  return {
    async "a request is text, a URL or a Request"() {
      const response = await fetch(new URL("/echo?q=a b#part", origin));
      const expected = { ok: true, url: `${origin}/echo?q=a%20b`, redirected: false, type: "basic" };
      assert.equal(pick(response.clone(), ...Object.keys(expected)), expected);
      assert.is(response.headers.get("content-type"), "application/json");
      assert.throws(() => response.headers.set("a", "b"), /immutable/);
      assert.equal(await response.json(), { method: "GET", search: "?q=a%20b", type: null, body: "" });
      assert.equal(await (await fetch(new Request(`${origin}/echo`, post))).json(), posted);
    },
    async "an error status resolves, bytes stay bytes, and HEAD and 204 have no body"() {
      assert.equal(pick(await fetch(`${origin}/status/500`), "ok", "status"), { ok: false, status: 500 });
      assert.equal([...new Uint8Array(await (await fetch(`${origin}/bytes`)).arrayBuffer())], [0, 255, 0]);
      assert.is((await fetch(`${origin}/status/200`, { method: "HEAD" })).body, null);
      assert.is((await fetch(`${origin}/status/204`)).body, null);
    },
    async "redirects are followed, and only 307 and 308 keep a POST"() {
      for (const status of [301, 302, 303, 307, 308]) {
        const response = await fetch(`${origin}/redirect/${status}`, post);
        assert.equal([response.url, response.redirected], [`${origin}/echo`, true]);
        assert.equal(await response.json(), status > 303 ? posted : { ...posted, method: "GET", type: null, body: "" });
      }
      assert.is((await fetch(`${origin}/redirect/302`, { redirect: "manual" })).status, 302);
    },
    async "failures are TypeErrors"() {
      const failed = { name: "TypeError", message: "fetch failed" };
      await failsWith(() => fetch(`${origin}/redirect/302`, { redirect: "error" }), failed);
      await failsWith(() => fetch(`${origin}/loop`), failed);
      await failsWith(() => fetch(`${origin}/reset`), failed);
      await failsWith(() => fetch("/no-origin"), { name: "TypeError" });
      await failsWith(() => fetch(origin, { body: "with GET" }), { name: "TypeError" });
    },
    async "an upload of the wrong length fails, and so does a header that only the client may set"() {
      const failed = { name: "TypeError", message: "fetch failed" };
      const refused = {
        "content-length": "10",
        "transfer-encoding": "chunked",
        expect: "100-continue",
        "keep-alive": "1",
      };
      for (const header of Object.entries(refused))
        await failsWith(() => fetch(origin, { ...post, headers: [header] }), failed);
    },
    async "a signal aborts before, during the wait, and during the body"() {
      await failsWith(() => fetch(origin, { signal: AbortSignal.abort() }), { name: "AbortError" });
      await failsWith(() => fetch(`${origin}/hang`, { signal: AbortSignal.timeout(5) }), { name: "TimeoutError" });
      const controller = new AbortController();
      const reading = (await fetch(`${origin}/stall`, controller)).text();
      controller.abort();
      await failsWith(() => reading, { name: "AbortError" });
    },
  };
}

for (const name of Object.keys(contract<typeof Normal>())) {
  test(`Normal: ${name}`, async () => void (await contract<typeof Normal>()[name]()));
  test(`fake: ${name}`, async () => {
    const _web = fakeFetch(site);
    await contract<typeof _web>()[name]();
  });
}

test("routes match by method, URL, path, star and query, and the last one wins", async () => {
  const web = fakeFetch({
    "*": "any",
    "https://a.test": "home",
    "/users/*": "user",
    "POST /users/1": new Response("posted"),
    "/users/1?full=1": "full",
    "https://*.b.test/x.y": "wild",
    "/é (1)": "odd",
  });
  const get = async (url: string, method?: string) =>
    (await web.fetch(new URL(url, "https://a.test"), { method })).text();
  const urls = ["/", "/users/1?x", "/users/1?full=1", "//c.b.test/x.y", "//c.b.test/xzy", "/é (1)"];
  assert.equal(await Promise.all(urls.map((url) => get(url))), ["home", "user", "full", "wild", "any", "odd"]);
  assert.equal([await get("/users/1", "POST"), await get("/users/1", "POST")], ["posted", "posted"]);
  web.route("/", "new");
  assert.is(await get("/"), "new");
  assert.throws(() => web.route("get users", ""), /is no route/);
});

test("requests are kept unread, and credentials do not follow a redirect to another origin", async () => {
  const web = fakeFetch({ "/a": Response.redirect("https://b.test/b", 307), "/b": (request) => request.text() });
  await web.fetch("https://a.test/a", { method: "PUT", body: "sent", headers: { authorization: "key" } });
  const seen = web.requests.map(async (one) => [one.url, one.headers.get("authorization"), await one.text()]);
  assert.equal(await Promise.all(seen), [
    ["https://a.test/a", "key", "sent"],
    ["https://b.test/b", null, "sent"],
  ]);
});

test("a request without a route, or a route's own mistake, is not taken for a network failure", async () => {
  const cause = new Error("refused");
  const web = fakeFetch({
    "/down": cause,
    "/bug": () => assert.unreachable("bug") as never,
    "/json": () => ({}) as never,
  });
  assert.match((await failureOf(() => web.fetch(`${origin}/echo`))).message, /no route for GET .*\/echo.*"\/down"/);
  await failsWith(() => web.fetch(`${origin}/down`), { name: "TypeError", cause });
  await failsWith(() => web.fetch(`${origin}/bug`), { message: "bug" });
  assert.match((await failureOf(() => web.fetch(`${origin}/json`))).message, /must give a Response/);
});

test("a query is compared as parameters", async () => {
  const web = fakeFetch({
    "*": "none",
    "/a?page=2&q=a b": "both",
    "/b?id=*&*": "open",
    "/c?x=1&x=2": "list",
    "/%c3%a9": "é",
  });
  const expected = {
    "/a?q=a+b&page=2": "both",
    "/a?q=a%20b&page=2&more": "none",
    "/b?more=1&id=7": "open",
    "/c?x=1&x=2": "list",
    "/c?x=2&x=1": "none",
    "/é": "é",
  };
  for (const [path, text] of Object.entries(expected))
    assert.is(await (await web.fetch(`https://a.test${path}`)).text(), text, path);
});

test("an upload fails whether or not the route reads it, and an endless one does not hold up the reply", async () => {
  const web = fakeFetch({ "/fixed": "stored", "/deaf": () => "stored" });
  const send = (path: string, pull: (out: ReadableStreamDefaultController) => void) =>
    web.fetch(`https://a.test${path}`, { method: "POST", body: new ReadableStream({ pull }), duplex: "half" });
  const cause = new Error("broke");
  for (const path of ["/fixed", "/deaf"])
    await failsWith(() => send(path, (out) => out.error(cause)), { message: "fetch failed", cause });
  for (const pull of [() => {}, (out) => out.enqueue(new Uint8Array(1))])
    assert.is(await (await send("/deaf", pull)).text(), "stored");
});

test("what cannot be sent reaches no route", async () => {
  const web = fakeFetch(() => "reached");
  for (const url of ["http://a.test:25/", "ftp://a.test/", "file:///a"])
    await failsWith(() => web.fetch(url), { message: "fetch failed" });
  await failsWith(() => web.fetch("http://a.test", { headers: { connection: "upgrade" } }), {
    message: "fetch failed",
  });
  assert.is(web.requests.length, 0);
});

test("a body that breaks off or is shorter than its content-length fails as it is read", async () => {
  const web = fakeFetch({
    "/broken": () => new Response(new ReadableStream({ pull: (out) => out.error(new Error("broke")) })),
    "/short": new Response("abc", { headers: { "content-length": "9" } }),
    "/decoded": new Response("abc", { headers: { "content-length": "9", "content-encoding": "gzip" } }),
  });
  const read = async (path: string) => (await web.fetch(`https://a.test${path}`)).text();
  for (const path of ["/broken", "/short"])
    await failsWith(() => read(path), { name: "TypeError", message: "terminated" });
  assert.is(await read("/decoded"), "abc");
});

test("reading a body leaves the route's own bytes whole", async () => {
  const bytes = Buffer.from("abc");
  const web = fakeFetch(() => new Response(new ReadableStream({ start: (out) => (out.enqueue(bytes), out.close()) })));
  assert.equal([await (await web.fetch("https://a.test")).text(), `${bytes}`], ["abc", "abc"]);
});

test.run();
