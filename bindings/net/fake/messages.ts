// Between the messages of node:http and those of `fetch`.
import type { IncomingMessage, OutgoingMessage } from "node:http";

export function headersOf({ rawHeaders }: IncomingMessage): Headers {
  const headers = new Headers();
  for (let at = 0; at < rawHeaders.length; at += 2) headers.append(rawHeaders[at]!, rawHeaders[at + 1]!);
  return headers;
}

export function bodyOf(incoming: IncomingMessage): ReadableStream<Uint8Array> {
  const chunks = incoming[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(body) {
      const { done, value } = await chunks.next();
      if (done) body.close();
      else body.enqueue(new Uint8Array(value));
    },
    cancel: () => void incoming.destroy(),
  });
}

/** It stops, and cancels the body, if the other side leaves. */
export async function writeBody(body: ReadableStream<Uint8Array> | null, outgoing: OutgoingMessage): Promise<void> {
  const reader = body?.getReader();
  let wake = (): void => {};
  outgoing.on("drain", () => wake());
  outgoing.once("close", () => (wake(), void reader?.cancel().catch(() => {})));
  while (reader && !outgoing.destroyed) {
    const { done, value } = await reader.read();
    if (done) break;
    if (!outgoing.write(value) && !outgoing.destroyed) await new Promise<void>((resolve) => (wake = resolve));
  }
  outgoing.end();
}
