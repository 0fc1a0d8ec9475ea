import { fakeProcess } from "policybind/process/mock";
import { mock } from "policybind/testing";
import type { Process } from "./policy.js";

/** A fresh binding for one test. A member that is not listed throws until the test says what it does. */
export function mockProcess(fake = fakeProcess()) {
  return mock<Process>({
    argv: fake.argv,
    env: fake.env,
  });
}

export default mockProcess();
