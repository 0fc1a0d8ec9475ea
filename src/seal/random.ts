// Math.random, node:crypto and Web Crypto.
import { builtIn, type Realm } from "./node.js";
import { install, type Install } from "./switch.js";

export function sealRandomGlobals(realm: Realm, put: Install): void {
  put(realm.Math, "random", { policy: "Random", name: "Math.random", member: "random" });
}

const put = (owner: object, member: string): void =>
  install(owner, member, { policy: "Random", name: `crypto.${member}`, member });

export function sealCrypto(): void {
  for (const member of ["randomBytes", "randomInt", "randomFill", "randomFillSync", "randomUUID"])
    put(builtIn("node:crypto"), member);
}

/** node:crypto's `getRandomValues` calls this one. */
export function sealWebCrypto(): void {
  for (const member of ["getRandomValues", "randomUUID"])
    put(Object.getPrototypeOf(builtIn("node:crypto").webcrypto), member);
}
