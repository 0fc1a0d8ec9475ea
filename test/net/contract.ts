// What every binding of Net must do. It names only servers that it starts itself, on loopback.
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import * as http from "node:http";
import type { AddressInfo, Server, ServerOpts, Socket } from "node:net";
import { buffer, text } from "node:stream/consumers";
import { promisify } from "node:util";
import { policy } from "policybind";
import type { Net } from "policybind/net";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";

const host = "127.0.0.1";
const portOf = (server: Server) => (server.address() as AddressInfo).port;
const event = (emitter: NodeJS.EventEmitter, name: string) =>
  new Promise<any>((resolve) => emitter.once(name, resolve));
const closed = (...sockets: Socket[]) => Promise.all(sockets.map((socket) => event(socket, "close")));
const shape = ({ message, code, syscall, errno }: any) => ({ message, code, syscall, isErrno: errno < 0 });

/** The socket's events, in order. A run of "data" counts as one. */
function watch(socket: Socket, ...more: string[]): string[] {
  const events: string[] = [];
  for (const name of ["connect", "ready", "end", "finish", ...more]) {
    socket.on(name, () => events.at(-1) === name || events.push(name));
  }
  socket.on("error", (error: NodeJS.ErrnoException) => events.push(`error ${error.code}`));
  socket.on("close", (hadError) => events.push(`close ${hadError}`));
  return events;
}

export function netContract<T extends Net>(name: string): void {
  const T = policy<T>();
  const test = suite(`Net contract: ${name}`);
  const servers: Server[] = [];
  test.after.each(() => servers.splice(0).forEach((server) => server.close()));

  async function listen(listener?: (socket: Socket) => void, options: ServerOpts = {}): Promise<Server> {
    const server = T.createServer(options, listener).listen(0, host);
    servers.push(server);
    await once(server, "listening");
    return server;
  }

  async function pair(options: ServerOpts = {}): Promise<[Socket, Socket]> {
    const server = await listen(undefined, options);
    const client = T.connect({ port: portOf(server), host, allowHalfOpen: options.allowHalfOpen });
    const [accepted] = await Promise.all([event(server, "connection"), event(client, "connect")]);
    return [client, accepted];
  }

  test("an echo, written before the connection is made", async () => {
    const server = await listen((socket) => socket.pipe(socket));
    const client = T.createConnection(portOf(server), host);
    const events = watch(client, "data");
    assert.equal([client.connecting, client.pending, client.readyState], [true, true, "opening"]);
    const bytes = Buffer.from([0, 255, 0, 10, 0]);
    const chunks: Buffer[] = [];
    client.on("data", (chunk) => chunks.push(chunk)).end(bytes);
    assert.is(client.bytesWritten, 5);
    await closed(client);
    assert.equal(Buffer.concat(chunks), bytes);
    assert.equal(events, ["connect", "ready", "finish", "data", "end", "close false"]);
    assert.equal([client.bytesRead, client.bytesWritten, client.readyState], [5, 5, "closed"]);
  });

  test("both ends agree on the addresses", async () => {
    const [client, accepted] = await pair();
    assert.equal(servers[0].address(), { address: host, family: "IPv4", port: client.remotePort });
    assert.equal(client.address(), { address: accepted.remoteAddress, family: "IPv4", port: accepted.remotePort });
    assert.equal([accepted.localAddress, accepted.localPort], [client.remoteAddress, client.remotePort]);
    assert.equal([client.connecting, client.pending, client.readyState], [false, false, "open"]);
    await closed(client.end(), accepted);
  });

  test("refused after close", async () => {
    const server = await listen();
    const port = portOf(server);
    await once(server.close(), "close");
    assert.equal([server.listening, server.address()], [false, null]);
    const client = T.connect(port, host);
    const events = watch(client);
    const written = new Promise<any>((resolve) => client.write("early", resolve));
    const [error] = await Promise.all([event(client, "error"), closed(client)]);
    const message = `connect ECONNREFUSED ${host}:${port}`;
    assert.equal(shape(error), { message, code: "ECONNREFUSED", syscall: "connect", isErrno: true });
    assert.equal([error.address, error.port, events], [host, port, ["error ECONNREFUSED", "close true"]]);
    assert.is((await written).code, "ERR_SOCKET_CLOSED_BEFORE_CONNECTION");
  });

  test("a port in use, a second listen and a second close", async () => {
    const server = await listen();
    const error = await event(T.createServer().listen(portOf(server), host), "error");
    const message = `listen EADDRINUSE: address already in use ${host}:${portOf(server)}`;
    assert.equal(shape(error), { message, code: "EADDRINUSE", syscall: "listen", isErrno: true });
    assert.throws(
      () => server.listen(0, host),
      (thrown) => thrown.code === "ERR_SERVER_ALREADY_LISTEN",
    );
    assert.is(await new Promise((resolve) => server.close(resolve)), undefined);
    assert.is((await new Promise<any>((resolve) => server.close(resolve))).code, "ERR_SERVER_NOT_RUNNING");
  });

  test("a bad port throws at once", () => {
    for (const attempt of [() => T.connect(65536, host), () => T.createServer().listen(-1, host)]) {
      assert.throws(attempt, (error) => error instanceof RangeError && (error as any).code === "ERR_SOCKET_BAD_PORT");
    }
  });

  test("a server closes only after its connections", async () => {
    const [client, accepted] = await pair();
    let isClosed = false;
    const done = once(servers[0].close(), "close").then(() => (isClosed = true));
    client.write("still here");
    assert.is(String(await event(accepted, "data")), "still here");
    assert.is(await new Promise((resolve) => servers[0].getConnections((_, count) => resolve(count))), 1);
    assert.not(isClosed);
    client.end();
    await done;
  });

  test("connections over the limit are dropped", async () => {
    const [client, accepted] = await pair();
    servers[0].maxConnections = 1;
    const extra = T.connect(portOf(servers[0]), host);
    const events = watch(extra);
    await Promise.all([event(servers[0], "drop"), closed(extra)]);
    assert.equal(events, ["connect", "ready", "end", "finish", "close false"]);
    await closed(client.end(), accepted);
  });

  test("half-close: a reply after the request has ended", async () => {
    const [client, accepted] = await pair({ allowHalfOpen: true });
    client.end("question");
    await event(accepted.resume(), "end");
    assert.equal([client.readyState, accepted.readyState], ["readOnly", "writeOnly"]);
    accepted.end("answer");
    assert.is(await text(client), "answer");
  });

  test("without allowHalfOpen, an end is returned and a later write fails", async () => {
    const [client, accepted] = await pair();
    client.end();
    await event(accepted, "finish");
    assert.is((await new Promise<any>((resolve) => accepted.write("late", resolve))).code, "EPIPE");
  });

  test("1 MiB to a paused reader, resume, half-close, destroy", async () => {
    const [writer, reader] = await pair({ allowHalfOpen: true, pauseOnConnect: true });
    const [writerEvents, readerEvents] = [watch(writer), watch(reader, "data")];
    const sent = Buffer.from(Uint8Array.from({ length: 1 << 20 }, (_, index) => index % 251));
    // Corked, so that the answer does not depend on how much the kernel takes at once.
    writer.cork();
    assert.is(writer.write(sent), false);
    writer.uncork();
    writer.on("drain", () => writerEvents.push("drain"));
    const drained = event(writer, "drain");
    // A round trip on another connection gives the bytes time to arrive, if they were going to.
    const [other, otherEnd] = await pair();
    await closed(other.end(), otherEnd);
    assert.equal(readerEvents, []);

    const chunks: Buffer[] = [];
    reader.on("data", (chunk) => chunks.push(chunk)).resume();
    await drained;
    writer.end();
    await event(reader, "end");
    assert.ok(Buffer.concat(chunks).equals(sent));
    assert.ok(chunks.every((chunk) => chunk.length <= 65536));
    await closed(reader.destroy(), writer);
    assert.equal(writerEvents, ["drain", "finish", "end", "close false"]);
    assert.equal(readerEvents, ["data", "end", "close false"]);
  });

  test("a writer is held up while its reader is paused, and fails when that is destroyed", async () => {
    const [writer, reader] = await pair({ pauseOnConnect: true });
    const events = watch(writer);
    let isWritten = false;
    writer.write(Buffer.alloc(64 << 20), () => (isWritten = true));
    const [other, otherEnd] = await pair();
    await closed(other.end(), otherEnd);
    assert.not(isWritten);
    await closed(reader.destroy(), writer);
    assert.equal(events, ["error ECONNRESET", "close true"]);
  });

  test("a reset", async () => {
    const [client, accepted] = await pair();
    const [clientEvents, serverEvents] = [watch(client), watch(accepted)];
    const [error] = await Promise.all([event(client, "error"), closed(accepted.resetAndDestroy(), client)]);
    assert.equal(shape(error), { message: "read ECONNRESET", code: "ECONNRESET", syscall: "read", isErrno: true });
    assert.equal([clientEvents, serverEvents], [["error ECONNRESET", "close true"], ["close false"]]);
  });

  test("what was written before destroy arrives, and writing back breaks the pipe", async () => {
    const [client, accepted] = await pair({ allowHalfOpen: true });
    let received = "";
    client.on("data", (chunk) => (received += chunk));
    accepted.write("last words");
    accepted.destroy();
    await event(client, "end");
    assert.is(received, "last words");
    const failed = event(client, "error");
    while (!client.destroyed) await new Promise((resolve) => client.write("anyone?", () => setImmediate(resolve)));
    assert.equal(shape(await failed), { message: "write EPIPE", code: "EPIPE", syscall: "write", isErrno: true });
  });

  test("a buffer can be reused once its write is done", async () => {
    const [client, accepted] = await pair();
    const bytes = Buffer.from("one");
    await new Promise((resolve) => client.write(bytes, resolve));
    client.end(bytes.fill("x"));
    assert.is(String(await buffer(accepted)), "onexxx");
  });

  test("an idle socket times out and stays open", async () => {
    const [client, accepted] = await pair();
    await new Promise<void>((resolve) => client.setTimeout(5, resolve));
    assert.equal([client.timeout, client.readyState], [5, "open"]);
    await closed(client.end(), accepted);
  });

  test("a signal aborts a connection", async () => {
    const port = portOf(await listen((socket) => socket.on("error", () => {})));
    const controller = new AbortController();
    const client = T.connect({ port, host, signal: controller.signal }, () => controller.abort());
    assert.is((await event(client, "error")).code, "ABORT_ERR");
  });

  test("a socket path", async () => {
    if (process.platform === "win32") return;
    const path = new Project().path("socket");
    assert.is((await event(T.connect(path), "error")).message, `connect ENOENT ${path}`);
    const server = T.createServer((socket) => socket.end("by path")).listen(path);
    servers.push(server);
    assert.is(server.address(), path);
    assert.is(await text(T.connect(path)), "by path");
  });

  test("look-up of localhost and of an address", async () => {
    assert.equal(await T.dnsPromises.lookup("localhost", 4), { address: host, family: 4 });
    assert.equal((await T.dnsPromises.lookup("localhost", { family: 4, all: true }))[0], { address: host, family: 4 });
    assert.equal(await T.dnsPromises.lookup("::1"), { address: "::1", family: 6 });
    assert.equal(await new Promise((resolve) => T.lookup("localhost", 4, (...args) => resolve(args))), [null, host, 4]);
    assert.equal(await promisify(T.lookup)("localhost", 4), { address: host, family: 4 });
    const port = portOf(await listen((socket) => socket.end()));
    const client = T.connect({ port, host: "localhost", family: 4, lookup: T.lookup });
    const lookedUp = new Promise((resolve) => client.once("lookup", (...args) => resolve(args)));
    await closed(client);
    assert.equal(await lookedUp, [null, host, 4, "localhost"]);
  });

  test("listeners run in the context that connected", async () => {
    const port = portOf(await listen((socket) => socket.end("x")));
    const storage = new AsyncLocalStorage<string>();
    const seen = ["a", "b"].map((id) =>
      storage.run(
        id,
        () => new Promise((resolve) => T.connect(port, host).on("data", () => resolve(storage.getStore()))),
      ),
    );
    assert.equal(await Promise.all(seen), ["a", "b"]);
  });

  test("Node's http client and server, with a large body and keep-alive", async () => {
    const web = http.createServer((request, response) => request.pipe(response.writeHead(201, { url: request.url })));
    let connections = 0;
    const port = portOf(await listen((socket) => (connections++, web.emit("connection", socket))));
    const agent = Object.assign(new http.Agent({ keepAlive: true }), { createConnection: T.connect });
    for (const body of ["small", "large".repeat(200_000)]) {
      const request = http.request({ host, port, agent, method: "POST", path: "/echo" }).end(body);
      const freed = event(request, "close");
      const response = await event(request, "response");
      assert.equal([response.statusCode, response.headers.url], [201, "/echo"]);
      assert.ok((await text(response)) === body);
      await freed;
    }
    assert.is(connections, 1);
    agent.destroy();
  });

  test.run();
}
