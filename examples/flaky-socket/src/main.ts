import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { policy } from "policybind";
import type { Net } from "policybind/net";
import { request } from "./request.js";

// A server that resets its first two connections.
let connections = 0;
const server = policy<Net>().createServer((socket) =>
  socket.once("data", () => (++connections < 3 ? socket.resetAndDestroy() : socket.end("pong\n"))),
);
await once(server.listen(0, "127.0.0.1"), "listening");

const { port } = server.address() as AddressInfo;
const reply = await request(port, "ping", { attempts: 3, timeout: 30_000, pause: 10 });
server.close();
console.log(`${reply}, on connection ${connections}`);
process.exitCode = reply === "pong" && connections === 3 ? 0 : 1;
