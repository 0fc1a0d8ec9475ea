import { text } from "node:stream/consumers";
import { policy } from "policybind";
import type { Net } from "policybind/net";

export interface Reply {
  readonly status: number;
  readonly body: string;
}

/** Sends a GET over a socket, and returns the reply. HTTP/1.0 ends the body by closing the connection. */
export async function httpGet<T extends Net>(url: URL): Promise<Reply> {
  const T = policy<T>();
  const { address } = await T.dnsPromises.lookup(url.hostname, 4);
  const socket = T.connect(Number(url.port || 80), address);
  socket.write(`GET ${url.pathname}${url.search} HTTP/1.0\r\nHost: ${url.host}\r\n\r\n`);

  const reply = /^HTTP\/1\.[01] (\d{3})[^]*?\r\n\r\n([^]*)$/.exec(await text(socket));
  if (!reply) throw new Error(`${url.host} did not answer in HTTP.`);
  return { status: Number(reply[1]), body: reply[2] };
}
