import { unbound } from "../support/unbound.js";
import { descriptorCalls, pathCalls } from "./members.js";
import type { Fs } from "./policy.js";

export { fakeFs, type FakeFs, type FakeFsOptions, type Files } from "./fake/index.js";

/** What a test gets when it gives no binding: every call throws. */
export default unbound<Fs>("Fs", "fakeFs", [
  ...[...pathCalls, ...descriptorCalls, "exists"].flatMap((name) => [name, `${name}Sync`]),
  ...pathCalls.map((name) => `promises.${name}`),
  ...["read", "readv", "write", "writev", "exists"].map((name) => `${name}.promisified`),
  ...["realpath.native", "realpathSync.native", "createReadStream", "createWriteStream"],
  ...["watch", "promises.watch", "watchFile", "unwatchFile"],
]);
