import type * as fs from "node:fs";
import type { Policy } from "../../src/index.js";
import type { Call, OptionalCall, OptionalPromiseCall, PromiseCall } from "./names.js";

/**
 * node:fs, under its own names.
 *
 * @example
 * const load = <T extends Fs>(path: string): unknown => JSON.parse(policy<T>().readFileSync(path, "utf8"));
 */
export interface Fs extends Policy, Pick<typeof fs, Call>, Partial<Pick<typeof fs, OptionalCall>> {
  readonly promises: Pick<typeof fs.promises, PromiseCall> & Partial<Pick<typeof fs.promises, OptionalPromiseCall>>;
}
