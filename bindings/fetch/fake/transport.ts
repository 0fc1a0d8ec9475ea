import { describe, type Gateway } from "../../support/gateway.js";
import { isDirected, nextTurn, step } from "../../support/turns.js";
import { networkFailure, socketError } from "./failures.js";
import type { Route, Routes } from "./routes.js";
import { isStreamed, Upload } from "./upload.js";

/** What Node's `fetch` tells a server, unless the caller has. */
const usualHeaders = {
  accept: "*/*",
  "accept-language": "*",
  "sec-fetch-mode": "cors",
  "user-agent": "node",
  "accept-encoding": "gzip, deflate",
};

/** Takes one request to a route, or to a server on the network, and brings the reply back. */
export class Transport {
  // A request's signal follows the caller's only for as long as each request between them is alive.
  readonly #kept: Request[] = [];

  constructor(
    private readonly routes: Routes,
    private readonly network: Gateway | undefined,
  ) {}

  async send(request: Request): Promise<Response> {
    const turn = (label: string): Promise<void> => new Promise((resolve) => nextTurn(resolve, request, label));
    const takesTurns = this.network !== undefined || isDirected();
    const target = describe(request);
    if (takesTurns) await turn(`${target} reaches the server`);
    request.signal.throwIfAborted();

    const found = this.network?.find(new URL(request.url));
    const route = found === "listener" ? undefined : found ? this.routes.find(request) : this.routes.get(request);
    const upload = request.body && new Upload(request.clone());
    const answering = route ? this.#ask(route, request, upload) : this.#connect(request);
    const answer = await (upload ? Promise.race([answering, upload.sent.then(() => answering)]) : answering);

    if (route && takesTurns) await turn(`the reply to ${target} arrives`);
    if (!("arrayBuffer" in answer)) throw networkFailure(answer);
    const lost = step({ device: "network", name: "response", target, code: "ECONNRESET" });
    if (lost?.code) throw networkFailure(socketError(lost.code));
    return answer;
  }

  #copy(request: Request): Request {
    const copy = request.clone();
    this.#kept.push(request, copy);
    return copy;
  }

  /** The request with the headers that a client adds on a network. */
  async #onTheWire(request: Request): Promise<Request> {
    const sent = this.#copy(request);
    for (const [name, value] of Object.entries(usualHeaders))
      if (!sent.headers.has(name)) sent.headers.set(name, value);
    sent.headers.set("host", new URL(request.url).host);
    if (request.body ? !isStreamed(request) : /^(POST|PUT|PATCH)$/.test(request.method))
      sent.headers.set("content-length", `${(await request.clone().arrayBuffer()).byteLength}`);
    return sent;
  }

  async #ask(route: Route, request: Request, upload: Upload | null): Promise<Response | Error> {
    const sent = route.isFixed ? request : this.network ? await this.#onTheWire(request) : this.#copy(request);
    // A route that reads a failing body fails too, and the upload's failure is the one to report.
    const answer = await route.respond(sent).catch(async (error: unknown) => {
      await upload?.flush();
      throw error;
    });
    if ("arrayBuffer" in answer) await (route.isFixed ? upload?.sent : upload?.flush());
    return answer;
  }

  async #connect(request: Request): Promise<Response | Error> {
    return this.network!.send(await this.#onTheWire(request)).catch((error: Error) => error);
  }
}
