import { functionsOf, refusal, unbound } from "../support/unbound.js";
import { identity } from "./fake/identity.js";
import { fakeProcess } from "./fake/index.js";
import type { Process } from "./policy.js";

export { ProcessExit } from "./fake/errors.js";
export { fakeProcess, type FakeProcess, type FakeProcessOptions } from "./fake/index.js";
export type { Outcome, Run, Script, Spawned } from "./fake/scripts.js";

const refuse = (member: string): (() => never) => refusal("Process", "fakeProcess", member);
const readOnly = <V extends object>(member: string, value: V): V =>
  new Proxy(value, { set: refuse(member), deleteProperty: refuse(member), defineProperty: refuse(member) });

/**
 * What a test gets when it gives no binding: every call and every write throws. What modules often read as they load
 * has the values of a new fake.
 */
export default unbound<Process>(
  "Process",
  "fakeProcess",
  [
    ...functionsOf(fakeProcess()),
    ...["on", "once", "read", "pipe", "resume", "setEncoding"].map((name) => `stdin.${name}`),
    ...["on", "once", "write", "end"].flatMap((name) => [`stdout.${name}`, `stderr.${name}`]),
  ],
  {
    ...identity(),
    env: readOnly("env", {}),
    argv: readOnly("argv", identity().argv),
    versions: readOnly("versions", identity().versions),
    get exitCode() {
      return refuse("exitCode")();
    },
    set exitCode(_) {
      refuse("exitCode")();
    },
  },
);
