import { Site } from "../messages/site.js";
import type { Members } from "../wrap.js";
import type { Options, SweepOptions, SweepResult } from "./options.js";
import { search } from "./search/index.js";
import { isSystem } from "./stage/system.js";
import { checkOptions, searchKeys } from "./validate.js";
import { sweepWholeCalls } from "./whole-calls.js";

/**
 * Runs a test once to list its calls, then again with each call failing in turn; and, if asked, with calls that do part
 * of their work, with power cuts and in other orders. After every run it checks your invariant, and that every handle
 * opened was closed exactly once. It rejects with a report of what went wrong.
 *
 * @example
 * await sweep({
 *   binding: () => fakeSystem({ files: { "/a": "old" } }),
 *   run: () => save("/a", "new"),
 *   check: (_, system) => assert.match(system.readFileSync("/a", "utf8"), /^(old|new)$/),
 *   crashes: true,
 * });
 */
export function sweep<B extends object, R>(options: SweepOptions<B, Members<B>, R>): Promise<SweepResult> {
  return sweepFrom(new Site(sweep), options as unknown as Options);
}

async function sweepFrom(site: Site, options: Options): Promise<SweepResult> {
  checkOptions(options);
  if (searchKeys.some((key) => options[key] !== undefined) || typeof options.only === "string")
    return search(site, options);
  const binding = await options.binding();
  return isSystem(binding) ? search(site, options) : sweepWholeCalls(site, options, binding);
}
