import type { Policy } from "../../src/index.js";

/**
 * The global `fetch`.
 *
 * @example
 * const isUp = async <T extends Fetch>(url: string): Promise<boolean> => (await policy<T>().fetch(url)).ok;
 */
export interface Fetch extends Policy, Pick<typeof globalThis, "fetch"> {}
