import { checkSendable } from "./checks.js";
import { networkFailure } from "./failures.js";
import { localResponse } from "./local.js";
import { received } from "./received.js";
import { isStreamed } from "./upload.js";

const redirects = new Set([301, 302, 303, 307, 308]);
const mostRedirects = 20;

/** The request that follows `request` when it is redirected. */
async function redirected(request: Request, status: number, location: string): Promise<Request> {
  // A header has one character for each byte, and servers send UTF-8.
  const address = location.replace(/[\x80-\xff]+/g, (bytes) =>
    new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))),
  );
  if (!URL.canParse(address, request.url)) throw networkFailure(new TypeError("Invalid URL"));
  const url = new URL(address, request.url);
  if (!/^https?:$/.test(url.protocol)) throw networkFailure("URL scheme must be a HTTP(S) scheme");
  if (url.origin !== new URL(request.url).origin && (url.username || url.password))
    throw networkFailure('cross origin not allowed for request mode "cors"');
  url.username = url.password = "";
  if (status !== 303 && request.body && isStreamed(request))
    throw networkFailure("a body that is a stream cannot be sent again");

  const becomesGet = status === 303 ? !/^(GET|HEAD)$/.test(request.method) : status <= 302 && request.method === "POST";
  const headers = new Headers(request.headers);
  if (becomesGet)
    for (const name of ["type", "length", "encoding", "language", "location"]) headers.delete(`content-${name}`);
  if (url.origin !== new URL(request.url).origin)
    for (const name of ["authorization", "proxy-authorization", "cookie", "host"]) headers.delete(name);
  const body = request.body && !becomesGet ? await request.arrayBuffer() : null;
  return new Request(url, { method: becomesGet ? "GET" : request.method, headers, body, signal: request.signal });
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

/** The client's side of `fetch`: its checks, redirects and aborting. `send` leaves the request's body unread. */
export async function exchange(first: Request, send: (request: Request) => Promise<Response>): Promise<Response> {
  const { signal, redirect } = first;
  signal.throwIfAborted();
  const local = localResponse(first);
  if (local) return received([first], local);
  for (const hops = [first]; ;) {
    const request = hops.at(-1)!;
    checkSendable(request);
    const response = await untilAborted(signal, () => send(request));
    const { status } = response;
    const location = redirects.has(status) && redirect !== "manual" ? response.headers.get("location") : null;
    const refusal = redirects.has(status) && redirect === "error" ? "unexpected redirect" : undefined;
    if (location === null && !refusal && status !== 407) return received(hops, response);
    response.body?.cancel().catch(() => {});
    if (refusal || location === null) throw networkFailure(refusal ?? "proxy authentication required");
    if (hops.length > mostRedirects) throw networkFailure("redirect count exceeded");
    hops.push(await redirected(request, status, location));
  }
}
