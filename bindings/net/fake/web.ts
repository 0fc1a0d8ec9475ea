import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { builtin } from "../../support/builtin.js";
import type { Gateway, Site } from "../../support/gateway.js";
import type { Dialer } from "./dialer.js";
import { systemError } from "./errors.js";
import type { Listeners } from "./listeners.js";
import { bodyOf, headersOf, writeBody } from "./messages.js";
import type { Network } from "./network.js";
import type { Resolver } from "./resolver.js";
import { serveRoutes } from "./route-server.js";
import { FakeSocket } from "./socket.js";

const endpoint = ({ hostname, port, protocol }: URL): { host: string; port: number } => ({
  host: hostname.replace(/^\[|\]$/g, ""),
  port: Number(port || (protocol === "https:" ? 443 : 80)),
});

function toResponse(incoming: IncomingMessage): Response {
  const { statusCode: status = 200, statusMessage: statusText } = incoming;
  const hasBody = status !== 204 && status !== 205 && status !== 304;
  const init = { status: Math.min(status, 599), statusText, headers: headersOf(incoming) };
  const response = new Response(hasBody ? bodyOf(incoming) : (incoming.resume(), null), init);
  // A server can send what the constructor refuses.
  return Object.defineProperty(response, "status", { value: status });
}

/** Joins the network to the routes and the client of a `fakeFetch`. */
export class Web implements Gateway {
  #site: Site | undefined;

  constructor(
    private readonly network: Network,
    private readonly resolver: Resolver,
    private readonly listeners: Listeners,
    private readonly dialer: Dialer,
    private readonly connectTls: (options: object) => unknown,
  ) {}

  attach(site: Site): void {
    this.#site = site;
    this.resolver.hasRoutesFor = (host) => site.covers(host) !== undefined;
    this.dialer.routes = (host, place, isHttp) => {
      const { port } = place;
      if (port === undefined) return undefined;
      const isKnown = this.resolver.known(host) !== undefined;
      const cover = site.covers(host, port);
      // A route that is only a path must not make every port look open.
      const isWeb = isHttp || port === 80 || port === 443;
      if (cover !== "named" && !(cover && isWeb) && !(isHttp && !isKnown)) return undefined;
      const authority = `${host.includes(":") ? `[${host}]` : host}:${port}`;
      const refusal = isKnown && cover !== "named" ? systemError("ECONNREFUSED", "connect", place) : undefined;
      return (client) => {
        const socket = new FakeSocket(this.network, { allowHalfOpen: true });
        return { socket, accepted: () => serveRoutes(site, authority, [client, socket], refusal) };
      };
    };
  }

  find(url: URL): "listener" | "host" | undefined {
    const { host, port } = endpoint(url);
    const addresses = this.resolver.known(host);
    if (!addresses) return undefined;
    if (addresses.some((address) => this.listeners.at({ address, port }))) return "listener";
    return this.#site?.covers(host, port) === "named" ? undefined : "host";
  }

  send(request: Request): Promise<Response> {
    const url = new URL(request.url);
    const target = endpoint(url);
    const connect = (): unknown =>
      url.protocol === "https:" ? this.connectTls(target) : this.dialer.connect([target]);
    return new Promise((resolve, reject) => {
      const outgoing = builtin("node:http")!.request({
        method: request.method,
        path: url.pathname + url.search,
        headers: Object.fromEntries(request.headers),
        createConnection: connect as () => Socket,
        signal: request.signal,
      });
      // Node would send the body of a DELETE with no framing.
      if (request.body && !request.headers.has("content-length")) outgoing.setHeader("transfer-encoding", "chunked");
      outgoing.on("error", reject).on("response", (incoming) => resolve(toResponse(incoming)));
      writeBody(request.body, outgoing).catch((error: Error) => outgoing.destroy(error));
    });
  }
}
