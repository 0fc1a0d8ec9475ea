import { policy } from "policybind";
import * as assert from "uvu/assert";
import type { Store } from "./bindings/store/policy.js";

export function greet<T extends Store>(key: string): string {
  const T = policy<T>();
  T.write("last", key);
  return `hello ${T.read(key)}`;
}

export function readOrDefault<T extends Store>(key: string): string {
  try {
    return policy<T>().read(key);
  } catch {
    return "default";
  }
}

export { thrown } from "../support/thrown.js";

export const rejection = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    () => assert.unreachable("It should have rejected"),
    (error) => error,
  );

/** A message with each place cut down to its file's name. */
export const withoutPlaces = (message: string): string =>
  message.replace(/at \S*[\\/]([\w.-]+)\.[jt]s:\d+:\d+/g, "at $1");
