import { policy } from "policybind";
import type { Clock } from "policybind/clock";
import type { Net } from "policybind/net";

export interface Limits {
  readonly attempts: number;
  /** Milliseconds for one attempt, from connecting to the end of the reply. */
  readonly timeout: number;
  /** Milliseconds before the second attempt. It doubles for each one after that. */
  readonly pause: number;
}

/** Sends a line and gives the line that comes back. After a failure it reconnects and sends it again. */
export async function request<T extends Net & Clock>(port: number, line: string, limits: Limits): Promise<string> {
  const errors: unknown[] = [];
  for (;;) {
    try {
      return await attempt(port, line, limits.timeout);
    } catch (error) {
      if (errors.push(error) >= limits.attempts)
        throw new AggregateError(errors, "Every attempt failed.", { cause: error });
    }
    await policy<T>().sleep(limits.pause * 2 ** (errors.length - 1));
  }
}

async function attempt<T extends Net & Clock>(port: number, line: string, timeout: number): Promise<string> {
  const T = policy<T>();
  const socket = T.connect(port, "127.0.0.1").setEncoding("utf8");
  const timer = T.setTimeout(() => socket.destroy(new Error(`No reply in ${timeout} ms.`)), timeout);
  socket.once("close", () => T.clearTimeout(timer));
  socket.write(`${line}\n`);
  let reply = "";
  for await (const chunk of socket) {
    reply += chunk;
    if (reply.endsWith("\n")) return reply.slice(0, -1);
  }
  throw new Error("The server hung up.");
}
