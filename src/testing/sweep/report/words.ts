// The words for one event of a run.
import type { Step } from "../../../../bindings/support/turns.js";
import { plural, print } from "../../messages/print.js";
import { builtIn } from "../../node.js";
import type { CallEvent } from "../stage/events.js";
import type { Happened } from "../stage/mishaps.js";

const clip = (text: string, width: number): string => (text.length > width ? `${text.slice(0, width - 3)}...` : text);

export const briefly = (value: unknown, width = 48): string =>
  clip(ArrayBuffer.isView(value) ? `<${plural(value.byteLength, "byte")}>` : print(value), width);

export function codeOf(error: unknown): string {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown };
  return typeof code === "string"
    ? code
    : typeof message === "string"
      ? clip(String(error).split("\n")[0]!, 60)
      : briefly(error);
}

/** Callbacks say nothing, and nor do arguments that are left undefined. */
export function callText({ invocation: { member, args }, traits: { details } }: CallEvent): string {
  // Node's own sockets and servers come to the fake through members that no user has heard of.
  if (/^(connectSocket|connectTls|listenServer)$/.test(member))
    return `${details!.syscall}(${[details!.port, briefly(details!.address)].filter(Boolean).join(", ")})`;
  const shown = args.filter((arg) => typeof arg !== "function");
  while (shown.length > 0 && shown.at(-1) === undefined) shown.pop();
  return `${member}(${clip(shown.map((arg) => briefly(arg)).join(", "), 72)})`;
}

const pieces: Record<string, string> = {
  response: "the reply to",
  body: "a piece of the reply to",
  recv: "a read from",
  output: "a read of",
};

export const stepText = ({ name, target, dest }: Step): string =>
  [pieces[name] ?? name, target, dest && `-> ${dest}`].filter(Boolean).join(" ");

/** Paths under the working directory are relative to it, so that a report reads the same on any machine. */
export function withShortPaths(text: string): string {
  const root = builtIn!("node:process").cwd() + builtIn!("node:path").sep;
  if (root.length < 3) return text;
  const url = builtIn!("node:url").pathToFileURL(root).href;
  return text.replace(/(?<=^|[\s(])[^\s(].*?:\d+:\d+/gm, (found) => found.replace(url, "").replace(root, ""));
}

/** Nothing for a call that Node itself made. */
export function placeOf(call: CallEvent | undefined): string {
  const place = String(call?.invocation.site ?? "");
  return /^(node:|an unknown)/.test(place) ? "" : withShortPaths(place);
}

export function faultText({ fault, error }: CallEvent): string {
  if (fault!.short !== undefined) return `moves at most ${plural(fault!.short, "byte")}`;
  return "returns" in fault! ? `returns ${briefly(fault.returns)}` : `fails with ${codeOf(error)}`;
}

export function shortText(limit: number, { bytes }: Step): string {
  return `moves only ${limit} of ${bytes} bytes`;
}

export function mishapText({ mishap, call, step, failed }: Happened): string {
  if (mishap.kind === "crash") return "the power is cut";
  if (mishap.kind === "call") return `${callText(call!)} ${faultText(call!)}`;
  const subject =
    step!.device !== "disk" || !call
      ? stepText(step!)
      : call.steps > 1
        ? `the ${step!.name} in ${callText(call)}`
        : callText(call);
  const short = "limit" in mishap && shortText(mishap.limit, step!);
  const error = mishap.kind !== "short" && `fails with ${codeOf(failed!.error)}`;
  return `${subject} ${[short, error].filter(Boolean).join(" and then ")}`;
}
