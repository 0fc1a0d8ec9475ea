// How a fake `fetch` and a fake network share one web. Neither imports the other, since `fakeFetch` runs in browsers too.

/** The routes of a `fakeFetch`, as the network sees them. */
export interface Site {
  /** Whether a route could answer there: one that names this host, or one that is only a path. */
  covers(host: string, port?: number): "named" | "any" | undefined;
  /** What its route gives, with an `Error` for a network failure. It rejects with the test's own mistakes. */
  answer(request: Request): Promise<Response | Error>;
  hasRoute(request: Request): boolean;
}

/** A `fakeNet`, as `fetch` sees it. */
export interface Gateway {
  attach(site: Site): void;
  /** Whether a server or a peer is there, or else whether the network knows the host and no route names it. */
  find(url: URL): "listener" | "host" | undefined;
  /** One exchange over a new connection. It rejects with the socket's error. */
  send(request: Request): Promise<Response>;
}

export const gateway: unique symbol = Symbol.for("policybind.gateway") as never;

export const describe = ({ method, url }: Request): string => `${method} ${url}`;
