import { builtin } from "../../support/builtin.js";
import { notModelled } from "../../support/errors.js";
import { download } from "./download.js";
import { networkFailure } from "./failures.js";

/** Sets what only `fetch` can set on a response. */
function stamped(response: Response, facts: Pick<Response, "url" | "redirected" | "status" | "type">): Response {
  const clone = response.clone.bind(response);
  const immutable = (): never => {
    throw new TypeError("immutable");
  };
  for (const name of ["set", "append", "delete"]) Object.defineProperty(response.headers, name, { value: immutable });
  const values = { ...facts, clone: () => stamped(clone(), facts) };
  for (const [name, value] of Object.entries(values))
    Object.defineProperty(response, name, { value, configurable: true, writable: name === "clone" });
  return response;
}

/** Of the hashes that `integrity` lists, those of the strongest kind count, and one must fit. */
function checkIntegrity(bytes: Uint8Array, integrity: string): void {
  const hashes = [...integrity.matchAll(/(?:^|\s)(sha(?:256|384|512))-([\w+/-]*)/gi)];
  const kind = hashes
    .map(([, name]) => name!.toLowerCase())
    .sort()
    .at(-1);
  if (!kind) return;
  const crypto = builtin("node:crypto");
  if (!crypto) throw notModelled("fakeFetch", "`integrity` outside Node", "Leave it out in this test.");
  const digest = crypto.createHash(kind).update(bytes).digest();
  if (!hashes.some(([, name, hash]) => name!.toLowerCase() === kind && digest.equals(Buffer.from(hash!, "base64"))))
    throw networkFailure("integrity mismatch");
}

/** What the caller gets when `sent` answers the last of `hops`, its request and those that redirects led to. */
export async function received(hops: readonly Request[], sent: Response): Promise<Response> {
  const [first, last] = [hops[0]!, hops.at(-1)!];
  const type = new Set(hops.map(({ url }) => new URL(url).origin)).size > 1 ? "cors" : "basic";
  const { status, headers } = sent;
  const hasBody = last.method !== "HEAD" && status !== 204 && status !== 205 && status !== 304;
  if (!hasBody) sent.body?.cancel().catch(() => {});
  let body = hasBody ? download(last, sent, first.signal) : null;
  if (first.integrity) {
    if (!body) throw networkFailure("integrity mismatch");
    const bytes = new Uint8Array(await new Response(body).arrayBuffer());
    checkIntegrity(bytes, first.integrity);
    body = download(last, new Response(bytes), first.signal);
  }
  // As a server of Node's would give it. A browser has none over HTTP/2.
  const reasons = builtin("node:http")?.STATUS_CODES;
  const statusText = sent.statusText || (reasons ? (reasons[status] ?? "unknown") : "");
  const response = new Response(body, { status: Math.min(status, 599), statusText, headers });
  return stamped(response, { url: last.url.replace(/#.*/s, ""), redirected: last !== first, status, type });
}
