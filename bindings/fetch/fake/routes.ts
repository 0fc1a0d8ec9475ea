type Answer = Response | string | Error;

/** A response, the text of one, an `Error` for a network failure, or a function that gives one of them. */
export type Reply = Answer | ((request: Request) => Answer | Promise<Answer>);

interface Route {
  readonly pattern: string;
  readonly matches: (method: string, url: URL) => boolean;
  readonly answer: (request: Request) => Promise<Answer>;
}

function matcher(pattern: string): Route["matches"] {
  const [, wanted, address] = /^(?:([A-Z]+) +)?((?:[/*]|[a-z]+:\/\/).*)$/.exec(pattern) ?? [];
  if (address === undefined)
    throw new TypeError(`"${pattern}" is no route. Write one like "GET https://example.test/users/*" or "/users".`);
  const isPath = address.startsWith("/");
  const escape = (text: string): string => text.replace(/[^\w/]/g, "\\$&");
  // Requests have normalised URLs: a slash after the host, and spaces and accents encoded.
  const normal = isPath ? new URL(address, "http://host") : URL.canParse(address) && new URL(address);
  const keepsStars = normal && !/^[^/]*\/\/[^/]*\*/.test(address);
  const text = keepsStars ? (isPath ? "" : normal.origin) + normal.pathname + normal.search : address;
  const expression = new RegExp(`^${text.split("*").map(escape).join(".*")}$`);
  return (method, url) =>
    (wanted === undefined || wanted === method) &&
    expression.test((isPath ? "" : url.origin) + url.pathname + (address.includes("?") ? url.search : ""));
}

function answerer(reply: Reply): Route["answer"] {
  if (typeof reply === "function") return async (request) => reply(request);
  if (typeof reply === "string" || !("status" in reply && "arrayBuffer" in reply)) return async () => reply;
  if (reply.type === "error") return async () => reply;
  // A body can be read once, and a route answers any number of times.
  let body: Promise<ArrayBuffer> | undefined;
  return async () => new Response(reply.body && (await (body ??= reply.clone().arrayBuffer())).slice(0), reply);
}

/** The replies of a fake, by method and URL. Of the routes that match, the last added wins. */
export class Routes {
  readonly #routes: Route[] = [];

  add(pattern: string, reply: Reply): void {
    this.#routes.push({ pattern, matches: matcher(pattern), answer: answerer(reply) });
  }

  /** Rejects as `fetch` does. */
  async respond(request: Request): Promise<Response> {
    const route = this.#routes.findLast(({ matches }) => matches(request.method, new URL(request.url)));
    if (!route) {
      const known = this.#routes.map(({ pattern }) => `"${pattern}"`).join(", ") || "none";
      throw new Error(`fakeFetch has no route for ${request.method} ${request.url}. Its routes: ${known}.`);
    }
    const answer = await route.answer(request);
    if (typeof answer === "string") return new Response(answer);
    if (typeof answer !== "object" || answer === null || !("arrayBuffer" in answer || "message" in answer))
      throw new Error(`The route "${route.pattern}" must give a Response, a string or an Error. Try Response.json().`);
    if ("arrayBuffer" in answer && answer.type !== "error") return answer;
    throw networkFailure("message" in answer ? answer : new Error("network error"));
  }
}

export const networkFailure = (cause: Error): TypeError => new TypeError("fetch failed", { cause });
