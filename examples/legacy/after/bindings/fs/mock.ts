import { fakeFs } from "policybind/fs/mock";
import { mock } from "policybind/testing";
import type { Fs } from "./policy.js";

/** A fresh binding for one test. A member that is not listed throws until the test says what it does. */
export function mockFs(fake = fakeFs()) {
  return mock<Fs>({
    existsSync: fake.existsSync,
    readFileSync: fake.readFileSync,
    writeFileSync: fake.writeFileSync,
  });
}

export default mockFs();
