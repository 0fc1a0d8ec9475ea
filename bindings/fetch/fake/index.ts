import { serves } from "../../../src/runtime/serves.js";
import { gateway, type Gateway } from "../../support/gateway.js";
import type { Fetch } from "../policy.js";
import { exchange } from "./exchange.js";
import { Routes, type Reply } from "./routes.js";
import { Transport } from "./transport.js";

export interface FakeFetchOptions {
  /** A `fakeNet()`. The routes then answer HTTP on its sockets too, and `fetch` reaches its servers and peers. */
  net?: object;
}

/** A `Fetch` that is answered by the test, and never by the network. */
export interface FakeFetch extends Fetch {
  /** Every request sent, redirects included, with its body unread. */
  readonly requests: readonly Request[];
  /** Adds a route, which wins over earlier ones. */
  route: (pattern: string, reply: Reply) => void;
}

/**
 * A `fetch` with routes, or with one function that answers everything. A route is an optional method, then a URL or a
 * path in which `*` is any text. The query counts only if the route has one.
 *
 * @example
 * const web = fakeFetch({ "GET https://example.test/users/*": Response.json({ id: 1 }) });
 * await loadUser<typeof web>(1);
 */
export function fakeFetch(
  replies: Record<string, Reply> | Extract<Reply, (request: never) => unknown> = {},
  { net }: FakeFetchOptions = {},
): FakeFetch {
  const routes = new Routes();
  for (const [pattern, reply] of Object.entries(typeof replies === "function" ? { "*": replies } : replies))
    routes.add(pattern, reply);
  const requests: Request[] = [];
  // A request's signal follows the caller's only for as long as the caller's request is alive.
  const inputs: unknown[] = [];

  const network = (net as { [gateway]?: Gateway } | undefined)?.[gateway];
  if (net && !network) throw new TypeError("fakeFetch: `net` must be what fakeNet() gives.");
  network?.attach({
    covers: (host, port) => routes.covers(host, port),
    hasRoute: (request) => routes.find(request) !== undefined,
    async answer(request) {
      requests.push(request.clone());
      const route = routes.get(request);
      if (route.isFixed) await request.arrayBuffer();
      return route.respond(request);
    },
  });
  const transport = new Transport(routes, network);

  return serves<FakeFetch>("Fetch", {
    requests,
    route: (pattern, reply) => routes.add(pattern, reply),
    async fetch(input, init) {
      inputs.push(input);
      return exchange(new Request(input, init), (request) => {
        requests.push(request.clone());
        return transport.send(request);
      });
    },
  });
}
