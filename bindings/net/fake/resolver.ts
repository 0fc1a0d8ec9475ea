import type { LookupAddress } from "node:dns";
import { isIP } from "node:net";
import { nextTurn } from "../../support/turns.js";
import { lookupError } from "./errors.js";
import { sequence } from "./sequence.js";
import type { Answer } from "./types.js";

const canonical = (host: string): string => host.toLowerCase().replace(/\.$/, "");
const isCode = (answer: Answer): answer is string => typeof answer === "string" && /^E[A-Z_]+$/.test(answer);
const addressesIn = (answer: Answer): readonly string[] => (answer === "hang" || isCode(answer) ? [] : [answer].flat());

export class Resolver {
  readonly #hosts = new Map<string, { next: () => Answer; addresses: readonly string[] }>([
    ["localhost", { next: () => "127.0.0.1", addresses: ["127.0.0.1"] }],
  ]);
  #assigned = 0;

  /** The names that exist only as routes, by the address that each was given. */
  readonly #routed = new Map<string, string>();
  hasRoutesFor: (host: string) => boolean = () => false;

  script(host: string, answers: readonly Answer[]): void {
    const addresses = answers.flatMap(addressesIn);
    const wrong = addresses.find((address) => !isIP(address));
    if (wrong !== undefined) {
      throw new TypeError(
        `fakeNet: the answer ${JSON.stringify(wrong)} for ${host} is not an IP address, an error code or "hang".`,
      );
    }
    this.#hosts.set(canonical(host), { next: sequence(answers, `answer("${host}")`), addresses });
  }

  /** The addresses that `host` may resolve to. A name that has no answers gets one from a range kept for tests. */
  claim(host: string): readonly string[] {
    if (isIP(host)) return [host];
    if (!this.#hosts.has(canonical(host))) {
      const count = ++this.#assigned;
      this.script(host, [`198.18.${count >> 8}.${count & 255}`]);
    }
    return [...new Set(this.#hosts.get(canonical(host))!.addresses)];
  }

  /** The addresses that `host` may resolve to, if it is known other than as a route. */
  known(host: string): readonly string[] | undefined {
    return isIP(host) ? [host] : this.#hosts.get(canonical(host))?.addresses;
  }

  /** An address for `host` at which only routes answer. */
  route(host: string): string {
    const name = canonical(host);
    for (const [address, routed] of this.#routed) if (routed === name) return address;
    const count = this.#routed.size + 1;
    const address = `198.19.${count >> 8}.${count & 255}`;
    this.#routed.set(address, name);
    return address;
  }

  routedName(address: string): string | undefined {
    return this.#routed.get(address);
  }

  resolve(host: string, family: unknown, done: (error: Error | null, found: LookupAddress[]) => void): void {
    const answer = isIP(host) ? host : (this.#hosts.get(canonical(host))?.next() ?? this.#stranger(host));
    if (answer === "hang") return;
    const wanted = isIP(host) ? 0 : Number(String(family ?? 0).slice(-1));
    const found = addressesIn(answer)
      .map((address) => ({ address, family: isIP(address) }))
      .filter((entry) => wanted === 0 || entry.family === wanted);
    const code = isCode(answer) ? answer : "ENOTFOUND";
    nextTurn(() => done(found.length > 0 ? null : lookupError(code, host), found), this);
  }

  #stranger(host: string): Answer {
    return this.hasRoutesFor(canonical(host)) ? this.route(host) : "ENOTFOUND";
  }
}
