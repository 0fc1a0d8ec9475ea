import type { Random } from "./policy.js";

export { randomBytes, randomFill, randomFillSync, randomInt } from "node:crypto";

export const random: Random["random"] = Math.random;
// These come from the global, which browsers have too, and need it as `this`.
export const randomUUID: Random["randomUUID"] = () => crypto.randomUUID();
export const getRandomValues: Random["getRandomValues"] = (array) => crypto.getRandomValues(array);
