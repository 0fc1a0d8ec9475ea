import { unbound } from "../support/unbound.js";
import { optionalCalls, optionalPromiseCalls, otherCalls, pairedCalls, pathCalls, transfers } from "./members.js";
import type { Fs } from "./policy.js";

export { fakeFs, type FakeFs, type FakeFsOptions, type Files } from "./fake/index.js";

/** What a test gets when it gives no binding: every call throws. */
export default unbound<Fs>("Fs", "fakeFs", [
  ...pairedCalls.flatMap((name) => [name, `${name}Sync`]),
  ...[...otherCalls, ...optionalCalls, "realpath.native", "realpathSync.native"],
  ...[...pathCalls, ...optionalPromiseCalls].map((name) => `promises.${name}`),
  ...[...Object.keys(transfers), "exists"].map((name) => `${name}.promisified`),
]);
