// The errors for a call that must not go through.
import { isOwnCode } from "../runtime/own-code.js";
import type { StockName } from "../runtime/serves.js";
import { packageName } from "./callers.js";

/** "by fs-extra (file:1:2), called from test.ts:3:4". From the text of a stack, since that has been through source maps. */
function culprit(frames: string[]): string {
  const places = frames
    .map((frame) => (/\((.*)\)$/.exec(frame)?.[1] ?? frame.replace(/^\s*at (async )?/, "")).trim())
    .filter((place) => /:\d+:\d+$/.test(place) && !place.startsWith("node:"));
  const first = places.find((place) => packageName(place) !== "graceful-fs") ?? places[0];
  if (!first) return "by Node, for an earlier call";
  const name = packageName(first);
  if (!name) return `at ${first}`;
  const own = places.find((place) => !packageName(place));
  return `by the package ${name} (${first})${own ? `, from ${own}` : ""}`;
}

function sealError(call: string, args: unknown[], explain: string): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 40;
  const lines = String(new Error().stack).split("\n").slice(1);
  Error.stackTraceLimit = limit;
  const frames = lines.filter((line) => !isOwnCode(line));
  const [first] = args;
  const subject = typeof first === "string" || typeof first === "number" ? JSON.stringify(first) : undefined;
  const shown = subject === undefined ? call : `${call}(${subject}${args.length > 1 ? ", ..." : ""})`;
  const error = new Error(`${shown} was called ${culprit(frames)}, in a sealed call. ${explain}`);
  Object.defineProperty(error, "name", { value: "SealError", writable: true, configurable: true });
  error.stack = [`SealError: ${error.message}`, ...frames.slice(0, Math.max(limit, 10))].join("\n");
  return Object.assign(error, { code: "ERR_POLICYBIND_SEALED" });
}

const letThrough = (policy: StockName): string =>
  `To let it through, put "select": { "${policy.toLowerCase()}": "normal" } in the test configuration.`;

/** No binding was handed for `policy`, and the call would `effect`. */
export function notHanded(call: string, args: unknown[], policy: StockName, effect: string): Error {
  const fix = `Hand the call fake${policy}() from "policybind/${policy.toLowerCase()}/mock", or a fakeSystem().`;
  return sealError(
    call,
    args,
    `It would really ${effect}, since no binding for ${policy} was handed. ${fix} ${letThrough(policy)}`,
  );
}

/** No fake can stand in for the call. */
export function notServed(call: string, args: unknown[], policy: StockName, effect: string): Error {
  const fix = "Make the call before the sealed one, or put it behind a policy of your own.";
  return sealError(call, args, `It would really ${effect}, and no fake can serve it. ${fix} ${letThrough(policy)}`);
}

export function notInBinding(call: string, args: unknown[], policy: StockName, member: string): Error {
  const fix = `Add it, as in { ...fake, ${member.split(".")[0]}: ... }.`;
  return sealError(call, args, `The binding that was handed for ${policy} has no member ${member}. ${fix}`);
}
