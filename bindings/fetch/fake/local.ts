import { builtin } from "../../support/builtin.js";
import { networkFailure } from "./failures.js";

function fromData(url: string): Response {
  const [, meta = "", data] = /^data:([^,#]*),([^#]*)/s.exec(url) ?? [];
  if (data === undefined) throw networkFailure("failed to fetch the data URL");
  const [, given = "", base64] = /^\s*(.*?)\s*(; *base64\s*)?$/is.exec(meta)!;
  const type = given.startsWith(";") ? `text/plain${given}` : given;
  let text = data.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  try {
    if (base64) text = atob(text);
  } catch {
    throw networkFailure("failed to fetch the data URL");
  }
  const known = type.includes("/") ? type.replace(/^[^;]*/, (name) => name.toLowerCase()) : undefined;
  const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
  return new Response(bytes, { headers: { "content-type": known ?? "text/plain;charset=US-ASCII" } });
}

/** The response to a `data:` or `blob:` URL, which needs no server. */
export function localResponse({ url, method }: Request): Response | undefined {
  if (url.startsWith("data:")) return fromData(url);
  if (!url.startsWith("blob:")) return undefined;
  const blob = builtin("node:buffer")?.resolveObjectURL(url);
  if (!blob || method !== "GET") throw networkFailure("invalid method");
  return new Response(blob, { headers: { "content-length": `${blob.size}`, "content-type": blob.type } });
}
