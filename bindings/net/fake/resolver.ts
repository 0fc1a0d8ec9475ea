import type { LookupAddress } from "node:dns";
import { isIP } from "node:net";
import type { Tasks } from "../../../src/testing/recording/tasks.js";
import { lookupError } from "./errors.js";
import { sequence } from "./sequence.js";
import type { Answer } from "./types.js";

const canonical = (host: string): string => host.toLowerCase().replace(/\.$/, "");
const isCode = (answer: Answer): answer is string => typeof answer === "string" && /^E[A-Z_]+$/.test(answer);
const addressesIn = (answer: Answer): readonly string[] => (answer === "hang" || isCode(answer) ? [] : [answer].flat());

export class Resolver {
  readonly #hosts = new Map<string, { next: () => Answer; addresses: readonly string[] }>();
  #assigned = 0;

  constructor(private readonly tasks: Tasks) {
    this.script("localhost", ["127.0.0.1"]);
  }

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

  resolve(host: string, family: unknown, done: (error: Error | null, found: LookupAddress[]) => void): void {
    const answer = isIP(host) ? host : (this.#hosts.get(canonical(host))?.next() ?? "ENOTFOUND");
    if (answer === "hang") return;
    const wanted = isIP(host) ? 0 : Number(String(family ?? 0).slice(-1));
    const found = addressesIn(answer)
      .map((address) => ({ address, family: isIP(address) }))
      .filter((entry) => wanted === 0 || entry.family === wanted);
    const code = isCode(answer) ? answer : "ENOTFOUND";
    this.tasks.post(() => done(found.length > 0 ? null : lookupError(code, host), found));
  }
}
