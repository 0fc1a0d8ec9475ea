// Each stock policy's Normal binding is recorded, and then replayed with the real thing gone.
import { once } from "node:events";
import { existsSync, readFileSync, rmSync } from "node:fs";
import * as http from "node:http";
import { createServer, type AddressInfo, type Server, type Socket } from "node:net";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import * as Clock from "policybind/clock/normal";
import * as Fetch from "policybind/fetch/normal";
import * as Fs from "policybind/fs/normal";
import { fakeNet } from "policybind/net/mock";
import * as Net from "policybind/net/normal";
import Process from "policybind/process/normal";
import { record, replay } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";
import { newFile, rejection, roundTrip, thrown } from "./support.js";

const host = "127.0.0.1";

/** Records against `server`, and replays once it is closed. */
async function against<B extends object>(server: Server, binding: B, run: (binding: B, port: number) => Promise<any>) {
  await once(server.listen(0, host), "listening");
  const { port } = server.address() as AddressInfo;
  const file = newFile();
  const recorded = await record<any, any>(binding, file, (T) => run(T, port)).finally(() => {
    server.close();
    (server as http.Server).closeAllConnections?.();
  });
  assert.equal(await replay<any>(file, (T) => run(T, port)), recorded);
  return { result: recorded, file, port };
}

test("fs: sync, callback, promise, handle and stream calls", async () => {
  const folder = new Project({ "a.txt": "hello world", "big.bin": Buffer.alloc(200_000, 7) });
  const [a, copy] = [folder.path("a.txt"), folder.path("copy.bin")];
  async function run(T: typeof Fs) {
    const { code, syscall, path } = thrown(() => T.readFileSync(folder.path("none")));
    const descriptor = T.openSync(a, "r");
    // Whatever the buffer holds beforehand must not matter.
    const bytes = Buffer.alloc(4096, Math.random() * 90);
    const counts = [T.readSync(descriptor, bytes, 2, 5, 0), T.readSync(descriptor, bytes, 0, 5, 99)];
    const first = bytes.toString("utf8", 2, 7);
    const read = await promisify(T.read)(descriptor, bytes, 0, 5, 6);
    T.closeSync(descriptor);
    const handle = await T.promises.open(a);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(64, Math.random() * 90), 0, 64, 0);
    await handle.close();
    await pipeline(T.createReadStream(folder.path("big.bin")), T.createWriteStream(copy));
    const stats = await T.promises.stat(copy);
    const names: string[] = [];
    for await (const entry of await T.promises.opendir(folder.folder)) if (entry.isFile()) names.push(entry.name);
    return [
      [code, syscall, path === folder.path("none")],
      [counts, first, read.buffer === bytes, bytes.toString("utf8", 0, read.bytesRead)],
      [buffer.toString("utf8", 0, bytesRead), stats.size, stats.mtime instanceof Date, names.sort()],
    ];
  }
  const file = newFile();
  const expected = [
    ["ENOENT", "open", true],
    [[5, 0], "hello", true, "world"],
    ["hello world", 200_000, true, ["a.txt", "big.bin", "copy.bin"]],
  ];
  assert.equal(await record(Fs, file, run), expected);
  rmSync(folder.folder, { recursive: true });
  assert.equal(await replay<typeof Fs>(file, run), expected);
  assert.not(existsSync(folder.folder));
});

test("clock: times, timers, sleeps and signals", async () => {
  const { result } = await roundTrip(Clock, async (T) => {
    const events: unknown[] = [];
    T.clearTimeout(T.setTimeout(() => events.push("cleared"), 1).unref());
    await new Promise<void>((resolve) => {
      const timer = T.setInterval(() => events.push("tick") === 2 && (T.clearInterval(timer), resolve()), 1);
    });
    events.push(await T.sleep(1, "slept"));
    const controller = new AbortController();
    const long = T.sleep(60_000, 0, { signal: controller.signal });
    setTimeout(() => controller.abort(), 20);
    events.push((await rejection(long)).name, controller.signal.aborted);
    events.push((await rejection(T.sleep(60_000, 0, { signal: T.timeoutSignal(1) }))).cause.name);
    return { events, times: [T.now(), new T.Date(), T.Date.now(), T.performance.now(), T.hrtime.bigint()] };
  });
  assert.equal(result.events, ["tick", "tick", "slept", "AbortError", true, "TimeoutError"]);
});

test("process: the environment, and a child with its streams", async () => {
  process.env.POLICYBIND_UNREAD = "not asked for";
  const { result, text: file } = await roundTrip(Process, async (T) => {
    T.env.POLICYBIND_SET = "1";
    const child = T.spawn(T.execPath, ["-e", "process.stdin.pipe(process.stdout); process.exitCode = 3"]);
    child.stdin.end("through");
    const [output, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
    return [T.env.POLICYBIND_SET, T.env.POLICYBIND_UNSET, output, status];
  });
  assert.equal(result, ["1", undefined, "through", 3]);
  assert.not.match(file, "POLICYBIND_UNREAD");
});

test("net: binary traffic replays, and one changed byte does not", async () => {
  const exchange = async (T: typeof Net, port: number, last = 0) => {
    const socket = T.connect(port, host);
    await once(socket, "connect");
    const facts = [socket.remotePort === port, socket.setNoDelay() === socket];
    const chunks: Buffer[] = [];
    socket.on("data", (chunk) => chunks.push(chunk)).end(Buffer.from([0, 255, last]));
    return [facts, await once(socket, "close"), Buffer.concat(chunks).toString("hex")];
  };
  const { result, file, port } = await against(
    createServer((socket) => socket.pipe(socket)),
    Net,
    exchange,
  );
  assert.equal(result, [[true, true], [false], "00ff00"]);
  const { message } = await rejection(
    replay<typeof Net>(file, (T) => exchange(T, port, 1)),
    "REPLAY_DIVERGED",
  );
  assert.match(message, "recorded: Socket#1.write(<00 ff 00>, callback)");
  assert.match(message, "First difference at argument 1, byte 2: recorded 0x00, now 0x01.");
});

test("net: a server, its client, a reset, a refusal and a look-up, on loopback and in memory", async () => {
  for (const binding of [Net, fakeNet({ packetSize: 50_000 })]) {
    const { result } = await roundTrip(binding, async (T) => {
      const { address } = await promisify(T.lookup)("localhost", 4);
      let serve = (socket: Socket) => socket.pipe(socket);
      const server = T.createServer((socket) => serve(socket)).listen(0, address);
      await once(server, "listening");
      const { port } = server.address() as AddressInfo;
      const echoed = await text(T.connect(port, address).end("x".repeat(300_000)));
      serve = (socket) => socket.once("data", () => socket.resetAndDestroy());
      const client = T.connect(port, address);
      client.write("x");
      const [reset] = await once(client, "error");
      await once(server.close(), "close");
      const [refusal] = await once(T.connect(port, address), "error");
      return [echoed.length, reset.code, refusal.code];
    });
    assert.equal(result, [300_000, "ECONNRESET", "ECONNREFUSED"]);
  }
});

test("net: Node's http client over a recorded socket", async () => {
  const server = http.createServer((request, response) => response.end(`you asked for ${request.url}`));
  const { result, file } = await against(server, Net, async (T, port) => {
    const request = http.get({ host, port, path: "/a", createConnection: () => T.connect(port, host) });
    return text((await once(request, "response"))[0]);
  });
  assert.is(result, "you asked for /a");
  assert.match(readFileSync(file, "utf8"), '"text":"GET /a HTTP/1.1\\r\\n');
});

test("fetch: responses, streamed bodies, failures and aborts", async () => {
  const server = http.createServer((request, response) => {
    if (request.url === "/broken") request.socket.destroy();
    else if (request.url === "/moved") response.writeHead(302, { location: "/empty" }).end();
    else if (request.url === "/empty") response.writeHead(204).end();
    else if (request.url === "/endless") response.write("first");
    else request.pipe(response.writeHead(201, "Made", { "set-cookie": ["a=1", "b=2"] }));
  });
  const { result } = await against(server, Fetch, async (T, port) => {
    const base = `http://${host}:${port}`;
    const made = await T.fetch(new URL("/echo", base), {
      method: "POST",
      body: '{"a":1}',
      headers: new Headers({ a: "b" }),
    });
    const moved = await T.fetch(new Request(`${base}/moved`));
    const broken = await rejection(T.fetch(`${base}/broken`));
    const reader = (await T.fetch(`${base}/endless`)).body!.getReader();
    const first = Buffer.from((await reader.read()).value!).toString();
    await reader.cancel();
    const aborted = await rejection(T.fetch(base, { signal: AbortSignal.abort() }));
    return [
      [made instanceof Response, made.status, made.statusText, made.headers.getSetCookie(), await made.json()],
      [moved.status, moved.redirected, moved.url.endsWith("/empty"), moved.body],
      [broken instanceof TypeError, broken.cause.code, first, aborted.name],
    ];
  });
  assert.equal(result, [
    [true, 201, "Made", ["a=1", "b=2"], { a: 1 }],
    [204, true, true, null],
    [true, "UND_ERR_SOCKET", "first", "AbortError"],
  ]);
});

test.run();
