import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { fakeFetch } from "policybind/fetch/mock";
import { fakeNet } from "policybind/net/mock";
import { test } from "uvu";
import { pick } from "./outcome.js";
import { agree, type Dice } from "./seeded.js";

const bytes = (text: string) => new TextEncoder().encode(text);
const streamOf = (chunks: unknown[], failure?: Error) =>
  new ReadableStream<any>({
    pull: (out) => (chunks.length > 0 ? out.enqueue(chunks.shift()) : failure ? out.error(failure) : out.close()),
  });
const packers = { gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync };

/** Each part of the path says what to do with one request. */
async function site(request: Request): Promise<Response | Error> {
  const body = await request.text();
  const [, first, ...rest] = new URL(request.url).pathname.split("/");
  const [page, detail, where] = first.split("-");
  if (page === "to") {
    const places = { here: "", other: origins[1], ftp: origins[0].replace("http", "ftp"), bad: "http://[" };
    const headers = where === "nowhere" ? undefined : { location: `${places[where]}/${rest.join("/")}` };
    return new Response("moved", { status: Number(detail), headers });
  }
  if (page === "status") return new Response(/204|205|304/.test(detail) ? null : "body", { status: Number(detail) });
  if (page === "empty") return new Response(null);
  if (page === "reset") return new Error("reset");
  if (page === "parts") return new Response(streamOf([bytes("a"), bytes(""), bytes("é")]));
  if (page === "packed") return new Response(packers[detail]("packed"), { headers: { "content-encoding": detail } });
  if (page === "cookies")
    return new Response("", { headers: ["a=1", "b=2"].map((one) => ["set-cookie", one] as [string, string]) });
  const headers = ["authorization", "cookie", "content-type", "content-language", "x-own"];
  return Response.json([request.method, body, headers.map((name) => request.headers.get(name))]);
}

const listener: RequestListener = async (incoming, outgoing) => {
  const body = await buffer(incoming).catch(() => undefined);
  if (!body) return;
  const init = { method: incoming.method, headers: incoming.headers as never, body: body.length > 0 ? body : null };
  const response = await site(new Request(`http://${incoming.headers.host}${incoming.url}`, init));
  if (response instanceof Error) return void incoming.socket.destroy();
  outgoing.writeHead(response.status, [...response.headers, ["connection", "close"]].flat());
  for await (const chunk of response.body ?? []) outgoing.write(chunk);
  outgoing.end();
};
const servers = [createServer(listener), createServer(listener)];
await Promise.all(servers.map((server) => once(server.listen(0, "127.0.0.1"), "listening")));
const ports = servers.map((server) => (server.address() as AddressInfo).port);
const origins = ports.map((port) => `http://127.0.0.1:${port}`);
test.after(() => servers.forEach((server) => server.close().closeAllConnections()));

const subjects = {
  Node: () => fetch,
  routes: () => fakeFetch(site).fetch,
  "routes beside a network": () => fakeFetch(site, { net: fakeNet() }).fetch,
  "servers on the fake network"() {
    const net = fakeNet({ packetSize: 50 });
    for (const port of ports)
      net.createServer((socket) => createServer(listener).emit("connection", socket)).listen(port);
    return fakeFetch({}, { net }).fetch;
  },
};

const bodies: Record<string, () => object> = {
  none: () => ({}),
  text: () => ({ body: "é" }),
  empty: () => ({ body: "" }),
  // Not bytes, which Node 20 fails to send again after a redirect.
  blob: () => ({ body: new Blob(["ab"], { type: "a/b" }) }),
  form: () => ({ body: new URLSearchParams({ a: "b c" }) }),
  stream: () => ({ body: streamOf([bytes("a"), bytes("b")]), duplex: "half" }),
  "stream without duplex": () => ({ body: streamOf([]) }),
  "failing stream": () => ({ body: streamOf([bytes("a")], new Error("broke")), duplex: "half" }),
};

const readers: Record<string, (response: Response, abort: (reason?: unknown) => void) => Promise<unknown>> = {
  text: (response) => response.text(),
  twice: async (response) => [await response.text(), response.bodyUsed, await response.text()],
  clone: async (response) => Promise.all([response.clone().text(), response.text()]),
  cancel: async (response) => response.body?.cancel(),
  abort: (response, abort) => (response.body && abort(), response.text()),
  async "own buffer"({ body }) {
    const reader = body?.getReader({ mode: "byob" });
    const all: number[] = [];
    for (let read; reader && !(read = await reader.read(new Uint8Array(3))).done;) all.push(...read.value);
    return all;
  },
};

function script(dice: Dice) {
  const hop = () =>
    `to-${dice(301, 302, 303, 307, 308)}-${dice("here", "here", "here", "other", "other", "nowhere", "ftp", "bad")}`;
  const status = `status-${dice(201, 204, 205, 299, 300, 304, 404, 407, 500)}`;
  const end = dice(
    "echo",
    "echo",
    "echo",
    status,
    status,
    "empty",
    "reset",
    "parts",
    "cookies",
    `packed-${dice(...Object.keys(packers))}`,
  );
  const usual = [
    ["authorization", "key"],
    ["cookie", "a=b"],
    ["content-language", "en"],
    ["x-own", "é"],
    ["connection", "close"],
  ];
  const refused = [
    ["expect", "100-continue"],
    ["keep-alive", "1"],
    ["upgrade", "a"],
    ["transfer-encoding", "chunked"],
    ["content-length", "a"],
    ["x-own", "\x01"],
    ["a b", "c"],
  ];
  const method = dice("GET", "GET", "HEAD", "POST", "POST", "post", "PUT", "DELETE", "PATCH", "OPTIONS");
  const hash = `sha256-${createHash("sha256").update("body").digest("base64")}`;
  return {
    path: `/${[...dice.many(2, hop), end].join("/")}${dice("", "?a=b c", "#part")}`,
    body: /GET|HEAD/.test(method) ? dice("none", "none", "none", "none", "text") : dice(...Object.keys(bodies)),
    init: {
      method,
      headers: Object.fromEntries([
        ...dice.many(3, () => dice(...usual)),
        ...(dice(1, 2, 3, 4, 5, 6) === 1 ? [dice(...refused)] : []),
      ]),
      redirect: dice(undefined, undefined, undefined, "manual", "error"),
      integrity: dice(...Array(9), hash),
    } as RequestInit,
    asRequest: dice(false, true),
    reader: dice("text", "text", ...Object.keys(readers)),
  };
}

test("a request ends as with Node's fetch and server", async () => {
  await agree(150, script, subjects, async ({ path, body, init, asRequest, reader }, open) => {
    const controller = new AbortController();
    const seen: unknown[] = [];
    try {
      const args = [origins[0] + path, { ...init, ...bodies[body](), signal: controller.signal }] as const;
      const response = await (asRequest ? open()(new Request(...args)) : open()(...args));
      seen.push(pick(response, "status", "statusText", "ok", "url", "redirected", "type"), response.body === null);
      seen.push(response.headers.get("content-type"), response.headers.getSetCookie());
      seen.push(await readers[reader](response, () => init.integrity || controller.abort()));
    } catch (error: any) {
      seen.push(error.name, error.message === "fetch failed");
    }
    return seen;
  });
});

test("data: URLs are read as by Node", async () => {
  const make = (dice: Dice) =>
    `data:${dice("", "text/html", "TEXT/x;a=b", ";charset=utf-8", "odd")}${dice("", ";base64", ";BASE64")}${dice(",", ",", "")}${dice("", "YQ==", "a%20%C3%A9", "é", "YWI#part")}`;
  await agree(60, make, { Node: fetch, fake: fakeFetch().fetch }, (url, get) =>
    get(url).then(
      async (response) => [response.statusText, response.headers.get("content-type"), await response.text()],
      (error) => error.message,
    ),
  );
});

test.run();
