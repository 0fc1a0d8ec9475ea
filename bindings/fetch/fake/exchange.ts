import { networkFailure } from "./routes.js";

const redirects = new Set([301, 302, 303, 307, 308]);
const mostRedirects = 20;

/** The request that follows `request` when it is redirected. */
function redirected(request: Request, status: number, location: string): Request {
  if (!URL.canParse(location, request.url)) throw networkFailure(new TypeError("Invalid URL"));
  const url = new URL(location, request.url);
  const becomesGet = status === 303 ? request.method !== "HEAD" : status <= 302 && request.method === "POST";
  const headers = new Headers(request.headers);
  if (becomesGet)
    for (const name of ["type", "length", "encoding", "language", "location"]) headers.delete(`content-${name}`);
  if (url.origin !== new URL(request.url).origin)
    for (const name of ["authorization", "proxy-authorization", "cookie"]) headers.delete(name);
  const { method, body, signal } = becomesGet ? { method: "GET", body: null, signal: request.signal } : request;
  return new Request(url, { method, headers, body, signal, duplex: "half" });
}

/** Sets what only `fetch` can set on a response. */
function received(response: Response, url: string, isRedirected: boolean): Response {
  const clone = response.clone.bind(response);
  const immutable = (): never => {
    throw new TypeError("immutable");
  };
  for (const name of ["set", "append", "delete"]) Object.defineProperty(response.headers, name, { value: immutable });
  return Object.defineProperties(response, {
    url: { value: url },
    redirected: { value: isRedirected },
    type: { value: "basic" },
    clone: { value: () => received(clone(), url, isRedirected) },
  });
}

function untilAborted<V>(signal: AbortSignal, work: () => Promise<V>): Promise<V> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort, { once: true });
    work()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener("abort", abort));
  });
}

/** The client's side of `fetch`: redirects, aborting, and the shape of the response. */
export async function exchange(first: Request, send: (request: Request) => Promise<Response>): Promise<Response> {
  const { signal } = first;
  for (let request = first, hops = 0; ; hops++) {
    const response = await untilAborted(signal, () => send(request));
    const location = response.headers.get("location");
    if (redirects.has(response.status) && first.redirect === "error")
      throw networkFailure(new Error("unexpected redirect"));
    if (!redirects.has(response.status) || location === null || first.redirect === "manual") {
      const body = request.method === "HEAD" ? null : response.body?.pipeThrough(new TransformStream(), { signal });
      return received(new Response(body, response), request.url.replace(/#.*/, ""), hops > 0);
    }
    if (hops === mostRedirects) throw networkFailure(new Error("redirect count exceeded"));
    request = redirected(request, response.status, location);
  }
}
