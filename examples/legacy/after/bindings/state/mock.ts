import { mock } from "policybind/testing";
import type { State } from "./policy.js";

/** A fresh binding for one test. A member that is not listed throws until the test says what it does. */
export function mockState() {
  return mock<State>({
    known: new Map<string, number>(),
  });
}

export default mockState();
