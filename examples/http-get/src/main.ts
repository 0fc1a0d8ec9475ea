import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { policy } from "policybind";
import type { Net } from "policybind/net";
import { httpGet } from "./http-get.js";

const server = policy<Net>().createServer((socket) =>
  socket.once("data", (request) => socket.end(`HTTP/1.0 200 OK\r\n\r\nYou asked for ${String(request).split(" ")[1]}`)),
);
await once(server.listen(0, "127.0.0.1"), "listening");

const { status, body } = await httpGet(new URL(`http://localhost:${(server.address() as AddressInfo).port}/hello`));
server.close();
console.log(status, body);
process.exitCode = status === 200 && body === "You asked for /hello" ? 0 : 1;
