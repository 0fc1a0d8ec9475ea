import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { createInterface } from "node:readline";
import { policy } from "policybind";
import type { Net } from "policybind/net";
import type { Handler } from "./router.js";

export interface Running {
  readonly port: number;
  close(): Promise<unknown>;
}

/** Answers each line that a client sends with a line from `handle`. */
export async function serve<T extends Net>(handle: Handler, port = 0): Promise<Running> {
  const server = policy<T>().createServer((socket) => {
    createInterface({ input: socket, crlfDelay: Infinity })
      .on("line", (line) => {
        const [command, ...words] = line.split(" ");
        socket.write(`${handle({ command, argument: words.join(" ") })}\n`);
      })
      // One client's reset must not stop the server.
      .on("error", () => socket.destroy());
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { port: (server.address() as AddressInfo).port, close: () => once(server.close(), "close") };
}
