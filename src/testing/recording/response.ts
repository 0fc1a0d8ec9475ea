import { define } from "./decode.js";

type Facts = Pick<Response, "status" | "statusText" | "url" | "redirected" | "type">;

function withFacts(response: Response, facts: Facts): Response {
  const all = { ...facts, ok: facts.status >= 200 && facts.status <= 299 };
  for (const [name, value] of Object.entries(all)) define(response, name, value, false);
  return define(response, "clone", () => withFacts(Response.prototype.clone.call(response), facts), false);
}

/** The constructor cannot set some of these, and refuses statuses and texts that a server can send. */
export function responseOf(
  { status, statusText, url, redirected, type }: Facts,
  headers: Headers,
  body: ReadableStream | null,
): Response {
  const isAllowed = status >= 200 && status <= 599 && !(body && [204, 205, 304].includes(status));
  const isPlainText = /^[\t -~]*$/.test(statusText);
  const init = { headers, status: isAllowed ? status : 200, statusText: isPlainText ? statusText : "" };
  return withFacts(new Response(body, init), { status, statusText, url, redirected, type });
}
