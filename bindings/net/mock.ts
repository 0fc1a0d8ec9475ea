import { functionsOf, unbound } from "../support/unbound.js";
import { fakeNet } from "./fake/index.js";
import type { Net } from "./policy.js";

export { fakeNet } from "./fake/index.js";
export type { Answer, Behaviour, Connection, FakeNet, FakeNetOptions, Peer } from "./fake/types.js";

/** What a test gets when it gives no binding: every call throws. */
export default unbound<Net>("Net", "fakeNet", functionsOf(fakeNet()));
