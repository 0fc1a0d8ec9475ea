import { nextTurn } from "../../support/turns.js";
import { clientError, networkFailure } from "./failures.js";

/** How much of a body goes out after an early reply. A source can be endless. */
const mostChunksUnheard = 1024;

/** Whether the body came as a stream, which cannot be sent twice. Only this rule of the constructor tells. */
export function isStreamed(request: Request): boolean {
  try {
    return !new Request(request.clone(), { method: "POST", mode: "no-cors" });
  } catch {
    return true;
  }
}

/** Sends a request's body as a client does: whether or not anyone reads it, and checking its length. */
export class Upload {
  /** Rejects as `fetch` does if the body fails. */
  readonly sent: Promise<void>;
  #chunks = 0;
  #lastChunk = Infinity;

  constructor(request: Request) {
    this.sent = this.#send(request).catch((cause) => Promise.reject(networkFailure(cause)));
  }

  /** After a reply: lets what is ready go out, so that a failure does not depend on how soon a route answers. */
  async flush(): Promise<void> {
    this.#lastChunk = this.#chunks + mostChunksUnheard;
    let isSent = false;
    const sent = this.sent.then(() => (isSent = true));
    for (let before = -1; !isSent && before < this.#chunks;) {
      before = this.#chunks;
      await Promise.race([sent, new Promise<void>((resolve) => nextTurn(resolve, this))]);
    }
    this.#lastChunk = 0;
  }

  async #send({ body, headers }: Request): Promise<void> {
    const reader = body!.getReader();
    let length = 0;
    for (let read; !(read = await reader.read()).done;) {
      length += typeof read.value === "string" ? new TextEncoder().encode(read.value).length : read.value.byteLength;
      if (Number.isNaN(length)) throw new TypeError("A chunk of the request's body is neither bytes nor text.");
      if (++this.#chunks > this.#lastChunk) return;
      // A source that is always ready must not keep an abort or a reply from coming.
      if (this.#chunks % 64 === 0) await new Promise<void>((resolve) => nextTurn(resolve, this));
    }
    if (Number(headers.get("content-length") ?? length) === length) return;
    const message = "Request body length does not match content-length header";
    throw clientError("RequestContentLengthMismatchError", "REQ_CONTENT_LENGTH_MISMATCH", message);
  }
}
