import type { Fetch } from "../policy.js";
import { exchange } from "./exchange.js";
import { Routes, type Reply } from "./routes.js";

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
): FakeFetch {
  const routes = new Routes();
  for (const [pattern, reply] of Object.entries(typeof replies === "function" ? { "*": replies } : replies))
    routes.add(pattern, reply);
  const requests: Request[] = [];
  // A request's signal follows the caller's only for as long as each request between them is alive.
  const kept: unknown[] = [];

  return {
    requests,
    route: (pattern, reply) => routes.add(pattern, reply),
    async fetch(input, init) {
      const first = new Request(input, init);
      return exchange(first, (request) => {
        const sent = request.clone();
        requests.push(request.clone());
        kept.push(input, request, sent);
        return routes.respond(sent);
      });
    },
  };
}
