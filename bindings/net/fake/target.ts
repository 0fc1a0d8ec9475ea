import type { BlockList, LookupFunction } from "node:net";
import { notModelled } from "../../support/errors.js";
import type { SocketOptions } from "./socket-surface.js";

export interface Target extends SocketOptions {
  port?: number | string;
  host?: string;
  path?: string | null;
  family?: number;
  timeout?: number;
  signal?: AbortSignal;
  localAddress?: string;
  localPort?: number;
  autoSelectFamily?: boolean;
  lookup?: LookupFunction;
  blockList?: BlockList;
}

export const isPath = (value: unknown): value is string => typeof value === "string" && !(Number(value) >= 0);

/** The overloads that `connect` and `listen` share. */
export function parseTarget(args: readonly unknown[]): { target: Target; callback: (() => void) | undefined } {
  const [first, second] = args;
  // `net.connect` hands its socket the arguments as one list.
  if (Array.isArray(first)) return parseTarget(first);
  const callback = args.findLast((arg) => typeof arg === "function") as (() => void) | undefined;
  if (typeof first === "object" && first !== null) {
    for (const option of ["onread", "fd", "handle", "_handle"]) {
      if ((first as Record<string, unknown>)[option] != null)
        throw notModelled("fakeNet", `the "${option}" option`, "Use a port or a path, and the socket's events.");
    }
    return { target: first, callback };
  }
  if (isPath(first)) return { target: { path: first }, callback };
  const port = typeof first === "function" ? undefined : (first as number | undefined);
  return { target: { port, host: typeof second === "string" ? second : undefined }, callback };
}

/** Whether the connection is for HTTP. Node's agents and undici each pass an option that nobody else does. */
export const isForHttp = (target: Target): boolean =>
  "_agentKey" in target ||
  "_defaultAgent" in target ||
  (target.highWaterMark !== undefined && "localAddress" in target);
