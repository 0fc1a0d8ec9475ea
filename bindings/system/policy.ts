import type { Clock } from "../clock/policy.js";
import type { Fetch } from "../fetch/policy.js";
import type { Fs } from "../fs/policy.js";
import type { Net } from "../net/policy.js";
import type { Process } from "../process/policy.js";
import type { Random } from "../random/policy.js";

/**
 * The group of all stock policies.
 *
 * @example
 * const stamp = <T extends System>(path: string): void => policy<T>().writeFileSync(path, `${policy<T>().now()}`);
 */
export interface System extends Fs, Clock, Process, Random, Fetch, Net {}
