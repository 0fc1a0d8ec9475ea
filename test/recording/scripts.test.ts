// Seeded random requests give the same on Node's fetch, while recording, and in a replay.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { record, replay } from "policybind/testing";
import { test } from "uvu";
import { newFile } from "./support.js";

const one = fc.constantFrom;
const step = fc.record({
  method: one("GET", "GET", "HEAD", "POST", "PUT"),
  body: one("text", "bytes", "form"),
  redirect: one("follow", "follow", "manual", "error"),
  hops: fc.array(one(301, 302, 303, 307, 308), { maxLength: 2 }),
  status: one(200, 200, 201, 204, 205, 304, 404, 500, 600, 999),
  statusText: one("", "OK", "Tr\xe8s bien"),
  chunks: fc.array(one("", "a", '{"b":1}', "é€", "\0\x01", "z".repeat(70_000)), { maxLength: 3 }),
  ending: one("end", "end", "end", "gzip", "break"),
  reading: one("text", "json", "blob", "arrayBuffer", "iterate", "byob", "clone", "cancel", "abort", "twice", "none"),
  mistake: one(...Array<string>(12).fill(""), "url", "header", "aborted"),
});

const server = createServer(async (request, response) => {
  const { searchParams } = new URL(request.url!, "http://host");
  const { hops, status, statusText, chunks, ending } = JSON.parse(searchParams.get("plan")!);
  const sent = Buffer.concat(await request.toArray()).toString("hex");
  const hop = Number(searchParams.get("hop"));
  response.sendDate = false;
  searchParams.set("hop", `${hop + 1}`);
  if (hop < hops.length) return void response.writeHead(hops[hop], { location: `/?${searchParams}` }).end("moved");
  const parts = chunks.map((chunk: string | number) => (typeof chunk === "number" ? "z".repeat(chunk) : chunk));
  response.setHeader("x-seen", [request.method!, sent, request.headers["content-type"] ?? "none"]);
  response.setHeader("content-type", "text/plain");
  if (ending === "gzip") response.setHeader("content-encoding", "gzip");
  // With a length that is never reached, a closed connection is a broken body.
  if (ending === "break") response.setHeader("content-length", 1e6).setHeader("connection", "close");
  response.writeHead(status, statusText).flushHeaders();
  for (const part of ending === "gzip" ? [gzipSync(parts.join(""))] : parts)
    await new Promise((done) => response.write(part, done));
  response.end();
});

const bodies = {
  text: () => "é",
  bytes: () => new Uint8Array([0, 255]),
  form: () => new URLSearchParams({ a: "b c" }),
};
const factsOf = (response: Response) => {
  const { status, ok, statusText, url, redirected, type, bodyUsed, body, headers } = response;
  return [status, ok, statusText, url, redirected, type, bodyUsed, body === null, [...headers]];
};

async function read(response: Response, how: string, controller: AbortController): Promise<unknown> {
  const parts: Uint8Array[] = [];
  if (how === "text" || how === "json") return response[how]();
  if (how === "blob") return response.blob().then(async (blob) => [blob.type, await blob.text()]);
  if (how === "arrayBuffer") return (await response.arrayBuffer()).byteLength;
  if (how === "twice") return [await response.text(), await response.text()];
  if (how === "cancel") return response.body?.cancel().catch(() => {});
  if (how === "abort") return response.body && (controller.abort(), response.text());
  if (how === "clone") {
    const copy = response.clone();
    return [factsOf(copy), await Promise.all([copy.text(), response.text()])];
  }
  if (how === "iterate") for await (const part of response.body ?? []) parts.push(part);
  const reader = how === "byob" ? response.body?.getReader({ mode: "byob" }) : undefined;
  for (let next; reader && !(next = await reader.read(new Uint8Array(9000))).done;) parts.push(next.value);
  return Buffer.concat(parts).toString();
}

async function perform(web: { fetch: typeof fetch }, origin: string, steps: any[]): Promise<unknown[]> {
  const outcomes: unknown[] = [];
  for (const { method, body, redirect, reading, mistake, ...plan } of steps) {
    const controller = new AbortController();
    const chunks = plan.chunks.map((chunk: string) => (chunk.length > 100 ? chunk.length : chunk));
    const url = `${mistake === "url" ? "" : origin}/?${new URLSearchParams({ plan: JSON.stringify({ ...plan, chunks }) })}`;
    const init = {
      method,
      redirect,
      signal: controller.signal,
      headers: mistake === "header" ? { "a b": "" } : undefined,
    };
    if (mistake === "aborted") controller.abort();
    try {
      const response = await web.fetch(url, { ...init, body: method.startsWith("P") ? bodies[body]() : undefined });
      outcomes.push(factsOf(response));
      outcomes.push(await read(response, reading, controller), response.bodyUsed);
    } catch (error: any) {
      // Node 20 has two wordings for an abort.
      outcomes.push([error.name, error.name === "AbortError" || error.message, error.cause?.code]);
    }
  }
  return outcomes;
}

test("random requests are recorded and replayed as they really went", async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const settings = {
    numRuns: Number(process.env.RECORDING_SCRIPTS ?? 30),
    seed: Number(process.env.RECORDING_SEED ?? 1),
  };
  try {
    for (const steps of fc.sample(fc.array(step, { minLength: 1, maxLength: 4 }), settings)) {
      const file = newFile();
      const real = await perform({ fetch }, origin, steps);
      const recorded = await record({ fetch }, file, (web) => perform(web, origin, steps));
      const replayed = await replay<any>(file, (web) => perform(web, origin, steps));
      assert.deepEqual({ recorded, replayed }, { recorded: real, replayed: real });
    }
  } finally {
    server.close().closeAllConnections();
  }
});

test.run();
