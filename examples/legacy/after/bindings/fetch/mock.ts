import { fakeFetch } from "policybind/fetch/mock";
import { mock } from "policybind/testing";
import type { Fetch } from "./policy.js";

/** A fresh binding for one test. A member that is not listed throws until the test says what it does. */
export function mockFetch(fake = fakeFetch()) {
  return mock<Fetch>({
    fetch: fake.fetch,
  });
}

export default mockFetch();
