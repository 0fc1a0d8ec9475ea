import { functionsOf, unbound } from "../support/unbound.js";
import { fakeRandom } from "./fake/index.js";
import type { Random } from "./policy.js";

export { fakeRandom, type FakeRandom } from "./fake/index.js";

/** What a test gets when it gives no binding: every call throws. */
export default unbound<Random>("Random", "fakeRandom", functionsOf(fakeRandom()));
