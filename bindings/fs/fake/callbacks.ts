import type { PathLike } from "node:fs";
import { abortError, invalidType } from "../../support/errors.js";
import { later } from "../../support/later.js";
import { promisified } from "../../../src/runtime/promisified.js";
import { toPath } from "./arguments.js";
import { descriptorCalls, pathCalls } from "./names.js";

export type Call = (...args: unknown[]) => unknown;
export type Calls = Record<string, Call>;

/** Makes the call only after the caller has gone on, so that a missing `await` shows. */
export async function deferred(call: Call, args: unknown[]): Promise<unknown> {
  await undefined;
  const { signal } = (args.at(-1) ?? {}) as { signal?: AbortSignal };
  if (signal?.aborted) throw abortError(signal);
  return call(...args);
}

/** Turns every form of `read`'s arguments into one that `readSync` takes. */
export function readArguments([first, ...rest]: unknown[]): unknown[] {
  if (ArrayBuffer.isView(first)) return [first, ...rest];
  const options = (first ?? {}) as { buffer?: ArrayBufferView };
  return [options.buffer ?? Buffer.alloc(16_384), options];
}

/** The calls that report a count and hand their buffer back, and the names of those two. */
export const transfers: Record<string, readonly [string, string]> = {
  read: ["bytesRead", "buffer"],
  readv: ["bytesRead", "buffers"],
  write: ["bytesWritten", "buffer"],
  writev: ["bytesWritten", "buffers"],
};

function withCallback(name: string, call: Call): Call {
  const names = transfers[name];
  const normal = ([first, ...rest]: unknown[]): unknown[] => [first, ...(name === "read" ? readArguments(rest) : rest)];
  const run: Call = (...given) => {
    const callback = typeof given.at(-1) === "function" ? (given.pop() as Call) : undefined;
    if (!callback && name !== "close") throw invalidType("cb", "of type function", given.at(-1));
    if (typeof given[0] !== "number") toPath(given[0] as PathLike);
    const args = normal(given);
    void deferred(call, args).then(
      (value) => callback?.(null, ...(names ? [value, args[1]] : value === undefined ? [] : [value])),
      callback,
    );
  };
  if (!names) return run;
  const promised: Call = async (...given) => {
    const args = normal(given);
    return { [names[0]]: await deferred(call, args), [names[1]]: args[1] };
  };
  return Object.assign(run, { [promisified]: promised });
}

/** The callback form of each call, from its synchronous form. */
export function callbackCalls(sync: Calls, cp: Call): Calls {
  const calls: Calls = {};
  for (const name of [...pathCalls, ...descriptorCalls])
    calls[name] = withCallback(name, name === "cp" ? cp : sync[`${name}Sync`]!);
  Object.assign(calls.realpath!, { native: withCallback("realpath", (sync.realpathSync as Call & Calls).native!) });
  const exists: Call = (path, callback) => later(() => (callback as Call)(sync.existsSync!(path)));
  calls.exists = Object.assign(exists, { [promisified]: (path: unknown) => deferred(sync.existsSync!, [path]) });
  return calls;
}
