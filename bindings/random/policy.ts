import type * as nodeCrypto from "node:crypto";
import type { Policy } from "../../src/index.js";

/**
 * `Math.random`, and the random functions of Web Crypto and node:crypto.
 *
 * @example
 * const jitter = <T extends Random>(delay: number): number => delay * policy<T>().random();
 */
export interface Random
  extends
    Policy,
    Pick<Math, "random">,
    Pick<typeof crypto, "randomUUID" | "getRandomValues">,
    Pick<typeof nodeCrypto, "randomBytes" | "randomInt" | "randomFill" | "randomFillSync"> {}
