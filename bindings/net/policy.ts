import type * as dns from "node:dns";
import type * as net from "node:net";
import type { Policy } from "../../src/index.js";

/**
 * Stream sockets, servers and name look-up, as in `node:net` and `node:dns`.
 *
 * @example
 * function greet<T extends Net>(port: number): void {
 *   policy<T>().connect(port, "127.0.0.1").end("hello");
 * }
 */
export interface Net
  extends Policy, Pick<typeof net, "connect" | "createConnection" | "createServer">, Pick<typeof dns, "lookup"> {
  /** node:dns/promises. */
  readonly dnsPromises: Pick<typeof dns.promises, "lookup">;
}
