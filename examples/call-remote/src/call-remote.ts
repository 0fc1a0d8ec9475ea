import { policy } from "policybind";
import type { Net } from "policybind/net";

/** Sends a count and that many numbers, each as 32 bits with the high byte first, and waits for one number back. */
export async function callRemote<T extends Net>(port: number, numbers: readonly number[]): Promise<number> {
  const request = Buffer.alloc(4 * (numbers.length + 1));
  [numbers.length, ...numbers].forEach((number, index) => request.writeInt32BE(number, 4 * index));

  const socket = policy<T>().connect(port, "127.0.0.1");
  socket.write(request);
  let reply = Buffer.alloc(0);
  // Leaving the loop closes the socket.
  for await (const chunk of socket) {
    reply = Buffer.concat([reply, chunk]);
    if (reply.length >= 4) return reply.readInt32BE();
  }
  throw new Error(`The server hung up after ${reply.length} of 4 bytes.`);
}
