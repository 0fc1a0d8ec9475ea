import type { IncomingMessage, ServerResponse } from "node:http";
import { builtin } from "../../support/builtin.js";
import { describe, type Site } from "../../support/gateway.js";
import { step } from "../../support/turns.js";
import { systemError } from "./errors.js";
import { bodyOf, headersOf, writeBody } from "./messages.js";
import type { FakeSocket } from "./socket.js";

function toRequest(incoming: IncomingMessage, origin: string, signal: AbortSignal): Request {
  const { method = "GET", url = "/" } = incoming;
  const hasBody = method !== "GET" && method !== "HEAD";
  const init = { method, headers: headersOf(incoming), body: hasBody ? bodyOf(incoming) : null, signal };
  // A request to a proxy has the whole URL.
  return new Request(url.startsWith("/") ? origin + url : url, { ...init, duplex: "half" });
}

async function reply(response: Response, outgoing: ServerResponse): Promise<void> {
  // A client's pool would otherwise hand this connection to another test.
  const headers = [...response.headers].filter(([name]) => !/^(connection|keep-alive|transfer-encoding)$/.test(name));
  outgoing.writeHead(response.status, response.statusText || undefined, [...headers.flat(), "connection", "close"]);
  outgoing.flushHeaders();
  await writeBody(response.body, outgoing);
}

/** Answers the HTTP on one connection from the routes. `refusal` is the error of a request that has none. */
export function serveRoutes(
  site: Site,
  authority: string,
  [client, server]: [FakeSocket, FakeSocket],
  refusal: Error | undefined,
): void {
  async function handle(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const left = new AbortController();
    outgoing.once("close", () => outgoing.writableFinished || left.abort());
    let answer: Response | Error;
    try {
      const request = toRequest(incoming, `${"encrypted" in client ? "https" : "http"}://${authority}`, left.signal);
      answer = refusal && !site.hasRoute(request) ? refusal : await site.answer(request);
      const lost = step({ device: "network", name: "response", target: describe(request), code: "ECONNRESET" });
      if (lost?.code) answer = systemError(lost.code, "read");
    } catch (error) {
      answer = error as Error;
    }
    if (typeof answer !== "object" || !("arrayBuffer" in answer)) return fail(answer);
    await reply(answer, outgoing).catch(() => server.destroy());
  }
  const fail = (error: Error): void => client.inContext(() => client.destroy(error));

  const http = builtin("node:http")!.createServer({ requireHostHeader: false }, (...pair) => void handle(...pair));
  http.on("clientError", (cause: NodeJS.ErrnoException) => {
    if (!cause.code?.startsWith("HPE_")) return void server.destroy();
    fail(new Error(`Only routes answer at ${authority}, and they take only HTTP/1. Put a peer() there.`, { cause }));
  });
  http.emit("connection", server);
}
