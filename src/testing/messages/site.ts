import type { Callable } from "../doubles/call.js";

/** The place from which `boundary` was called. The stack is formatted only if it is asked for. */
export class Site {
  readonly #trace: { stack?: string } = new Error();

  constructor(boundary: Callable) {
    Error.captureStackTrace?.(this.#trace, boundary);
  }

  get #frames(): string[] {
    return (this.#trace.stack ?? "").split("\n").filter((line) => /:\d+:\d+\)?$/.test(line));
  }

  toString(): string {
    // A member that was taken as a value is called through the runtime's stand-in.
    const frame = this.#frames.find((line) => !/[\\/]src[\\/]runtime[\\/]slot\.[jt]s:/.test(line));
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
