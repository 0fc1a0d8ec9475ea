import { describe } from "../../support/gateway.js";
import { parsePattern, type Pattern } from "./pattern.js";

type Answer = Response | string | Error;

/** A response, the text of one, an `Error` for a network failure, or a function that gives one of them. */
export type Reply = Answer | ((request: Request) => Answer | Promise<Answer>);

export interface Route extends Pattern {
  /** It gives the same reply to every request. */
  readonly isFixed: boolean;
  /** An `Error` is a network failure. It rejects with the test's own mistakes. */
  respond(request: Request): Promise<Response | Error>;
}

const isResponse = (value: unknown): value is Response =>
  typeof value === "object" && value !== null && "arrayBuffer" in value && "status" in value;

// A body can be read once, and a route answers any number of times, in any number of fakes.
const bodies = new WeakMap<Response, Promise<ArrayBuffer>>();

async function copyOf(reply: Response): Promise<Response> {
  if (reply.type === "error") return reply;
  if (reply.body && !bodies.has(reply)) bodies.set(reply, reply.clone().arrayBuffer());
  return new Response(reply.body && (await bodies.get(reply)!).slice(0), reply);
}

function toRoute(pattern: string, reply: Reply): Route {
  async function respond(request: Request): Promise<Response | Error> {
    const answer = typeof reply === "function" ? await reply(request) : isResponse(reply) ? await copyOf(reply) : reply;
    if (typeof answer === "string") return new Response(answer);
    if (isResponse(answer)) {
      if (answer.bodyUsed) throw new Error(`The route "${pattern}" gave a Response that was read. Make one each time.`);
      return answer.type === "error" ? new Error("network error") : answer;
    }
    if (typeof answer === "object" && answer !== null && "message" in answer) return answer;
    throw new Error(`The route "${pattern}" must give a Response, a string or an Error. Try Response.json().`);
  }
  return { ...parsePattern(pattern), isFixed: typeof reply !== "function", respond };
}

/** The replies of a fake, by method and URL. Of the routes that match, the last added wins. */
export class Routes {
  readonly #routes: Route[] = [];
  readonly #patterns = new Set<string>();

  add(pattern: string, reply: Reply): void {
    this.#routes.push(toRoute(pattern, reply));
    this.#patterns.add(`"${pattern}"`);
  }

  find(request: Request): Route | undefined {
    const url = new URL(request.url);
    return this.#routes.findLast(({ matches }) => matches(request.method, url));
  }

  get(request: Request): Route {
    const route = this.find(request);
    if (route) return route;
    const known = [...this.#patterns].join(", ") || "none";
    throw new Error(`fakeFetch has no route for ${describe(request)}. Its routes: ${known}.`);
  }

  covers(host: string, port?: number): "named" | "any" | undefined {
    const covers = this.#routes.map((route) => route.covers(host, port));
    return covers.includes("named") ? "named" : covers.find(Boolean);
  }
}
