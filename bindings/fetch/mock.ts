import { functionsOf, unbound } from "../support/unbound.js";
import { fakeFetch } from "./fake/index.js";
import type { Fetch } from "./policy.js";

export { fakeFetch, type FakeFetch, type FakeFetchOptions } from "./fake/index.js";
export type { Reply } from "./fake/routes.js";

/** What a test gets when it gives no binding: every call throws. */
export default unbound<Fetch>("Fetch", "fakeFetch", functionsOf(fakeFetch()));
