import { describeError } from "../ending.js";
import type { Limits, Stop } from "./pump.js";

/** One thing that is wrong with a run. */
export interface Problem {
  readonly text: string;
  /** The same for the same problem in another run, whatever the values and the temporary names. */
  readonly key: string;
  readonly cause?: unknown;
  /** A misused handle says by itself where the bug is, whichever fault brought it out. */
  readonly isSelfContained?: boolean;
  /** The run was given up on. */
  readonly isHang?: boolean;
  /** After a power cut, what did not reach the disk. */
  readonly lost?: readonly string[];
}

export const withoutNumbers = (text: string): string => text.replace(/[a-z\d]*\d[a-z\d]*/gi, "#");

const positionsIn = (text: string): string[] => text.match(/[^\s(]+:\d+:\d+(?=\)?$)/gm) ?? [];

/** A problem that the kit has put into words. */
export function described(text: string, isSelfContained: boolean): Problem {
  const positions = positionsIn(text);
  const key = positions.length > 0 ? [text.split(" ")[0], ...new Set(positions)].join() : text.split(":")[0]!;
  return { text, key, isSelfContained };
}

/** An assertion is known by where it stands, and a system's error by its code. */
export function thrown(what: string, error: unknown): Problem {
  const { stack, name, code, syscall, message } = Object(error) as Partial<Record<string, unknown>>;
  const frames = String(stack ?? "").replace(String(message), "");
  const positions = positionsIn(frames).filter((position) => !position.startsWith("node:"));
  const place = syscall === undefined && (positions.find((at) => !/[\\/]node_modules[\\/]/.test(at)) ?? positions[0]);
  const identity = place || (code ?? withoutNumbers(describeError(error)));
  return { text: `${what} ${describeError(error)}`, key: [what, name, identity].join(), cause: error };
}

export function hang(who: "run" | "check", stop: Stop, { timeout, turns }: Limits): Problem {
  const why =
    stop === "stuck"
      ? ": it waits, and no call or timer is left to wake it"
      : ` within ${stop === "endless" ? `${turns.toLocaleString("en-US")} turns` : `${timeout} ms`}`;
  return { text: `The ${who} did not finish${why}.`, key: `hang ${who}`, isHang: true };
}
