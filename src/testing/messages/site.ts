import { isOwnCode } from "../../runtime/own-code.js";
import type { Callable } from "../doubles/call.js";

const goBetween = /[( ]node:|[\\/]graceful-fs[\\/]|[\\/]src[\\/]runtime[\\/]slot\.[jt]s:/;

/** The place from which `boundary` was called. The stack is formatted only if it is asked for. */
export class Site {
  readonly #trace: { stack?: string } = new Error();

  constructor(boundary: Callable) {
    Error.captureStackTrace?.(this.#trace, boundary);
  }

  /** From the caller on: a call may have come through a stand-in, or through the seal's switch and graceful-fs. */
  get #frames(): string[] {
    const frames = (this.#trace.stack ?? "").split("\n").filter((line) => /:\d+:\d+\)?$/.test(line));
    const first = [(line: string) => !isOwnCode(line) && !goBetween.test(line), (line: string) => !isOwnCode(line)]
      .map((isCaller) => frames.findIndex(isCaller))
      .find((index) => index >= 0);
    return frames.slice(first);
  }

  toString(): string {
    const [frame] = this.#frames;
    if (frame === undefined) return "an unknown place";
    return (/\((.*)\)$/.exec(frame)?.[1] ?? frame.replace(/^\s*at (async )?|^[^@/]*@/, "")).trim();
  }

  /** An error whose stack starts here, so that a test runner shows the user's line and not the kit's. */
  error(message: string, options?: ErrorOptions): Error {
    const error = new Error(message, options);
    error.name = "VerificationError";
    error.stack = [`${error.name}: ${message}`, ...this.#frames].join("\n");
    return error;
  }
}
