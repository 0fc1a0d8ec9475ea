import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { policy } from "policybind";
import type { Net } from "policybind/net";

/** The other end of `callRemote`: it answers one client with the sum of its numbers. Resolves to the port. */
export async function addOnce<T extends Net>(): Promise<number> {
  const server = policy<T>().createServer((socket) => {
    server.close();
    let request = Buffer.alloc(0);
    socket.on("data", (chunk: Buffer) => {
      request = Buffer.concat([request, chunk]);
      if (request.length < 4 || request.length < 4 * (request.readInt32BE() + 1)) return;
      let sum = 0;
      for (let offset = 4; offset < request.length; offset += 4) sum += request.readInt32BE(offset);
      const reply = Buffer.alloc(4);
      reply.writeInt32BE(sum | 0);
      socket.end(reply);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}
