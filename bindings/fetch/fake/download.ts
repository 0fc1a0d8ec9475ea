import { describe } from "../../support/gateway.js";
import { isDirected, nextTurn, step } from "../../support/turns.js";
import { decoding } from "./decoding.js";
import { clientError, socketError } from "./failures.js";

type Reader = ReadableStreamDefaultReader<unknown>;

/** The pieces in which a body arrives, and then nothing. A sweep may delay, split or fail each. */
function pieces(
  reader: Reader | undefined,
  target: string,
  length: number | undefined,
): () => Promise<Uint8Array | undefined> {
  let rest: Uint8Array = new Uint8Array();
  let missing = length ?? Infinity;
  return async () => {
    if (missing === 0) return undefined;
    while (rest.length === 0) {
      const { done, value } = (await reader?.read()) ?? { done: true };
      if (done && length !== undefined) throw clientError("SocketError", "SOCKET", "other side closed");
      if (done) return undefined;
      if (!ArrayBuffer.isView(value)) throw new TypeError("A chunk of the route's body is not a Uint8Array.");
      rest = new Uint8Array(value.buffer, value.byteOffset, Math.min(value.byteLength, missing));
    }
    if (isDirected()) await new Promise<void>((resolve) => nextTurn(resolve, reader));
    const verdict = step({ device: "network", name: "body", target, bytes: rest.length, code: "ECONNRESET" });
    if (verdict?.code) throw socketError(verdict.code);
    const piece = rest.subarray(0, verdict?.limit);
    rest = rest.subarray(piece.length);
    missing -= piece.length;
    return piece;
  };
}

/** The body of `response` as its client has it: a byte stream that fails on an abort or a broken connection. */
export function download(request: Request, response: Response, signal: AbortSignal): ReadableStream<Uint8Array> {
  const reader = response.body?.getReader();
  const [coding, declared] = [response.headers.get("content-encoding"), response.headers.get("content-length") ?? ""];
  // A route may give decoded text under the headers that it came with.
  const length = coding === null && /^\d+$/.test(declared) ? Number(declared) : undefined;
  const read = decoding(pieces(reader, describe(request), length), coding);
  let abort: () => void;
  let isOver = false;
  const finish = (reason?: unknown): void => {
    isOver = true;
    signal.removeEventListener("abort", abort);
    reader?.cancel(reason).catch(() => {});
  };
  return new ReadableStream({
    type: "bytes",
    start(body) {
      abort = () => (body.error(signal.reason), finish(signal.reason));
      if (signal.aborted) abort();
      else signal.addEventListener("abort", abort);
    },
    async pull(body) {
      try {
        const bytes = await read();
        if (isOver) return;
        // A copy, since a byte stream takes the memory away from its owner.
        if (bytes) return body.enqueue(new Uint8Array(bytes));
        finish();
        body.close();
        (body.byobRequest as { respond(count: number): void } | null | undefined)?.respond(0);
      } catch (cause) {
        finish(cause);
        body.error(new TypeError("terminated", { cause }));
      }
    },
    cancel: finish,
  });
}
