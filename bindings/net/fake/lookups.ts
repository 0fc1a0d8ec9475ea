import type { LookupAddress, LookupOptions } from "node:dns";
import { promisified } from "../../../src/runtime/promisified.js";
import { carry } from "../../../src/runtime/scope.js";
import type { Net } from "../policy.js";
import { nodeError } from "./errors.js";
import type { Resolver } from "./resolver.js";

type Options = number | LookupOptions | undefined;
type Callback = (error: Error | null, found?: string | LookupAddress[], family?: number) => void;

const wrongType = (name: string, type: string): Error =>
  nodeError("ERR_INVALID_ARG_TYPE", `The "${name}" argument must be of type ${type}.`, TypeError);

/** `lookup` in its callback and its promise form. */
export function lookups(resolver: Resolver): Pick<Net, "lookup" | "dnsPromises"> {
  function lookup(host: string, options: Options | Callback, callback?: Callback): void {
    if (typeof options === "function") return lookup(host, undefined, options);
    if (typeof host !== "string") throw wrongType("hostname", "string");
    if (typeof callback !== "function") throw wrongType("callback", "function");
    const { family, all } = typeof options === "number" ? { family: options, all: false } : (options ?? {});
    const answered = (error: Error | null, found: LookupAddress[]): void => {
      if (error) callback(error);
      else if (all) callback(null, found);
      else callback(null, found[0]!.address, found[0]!.family);
    };
    resolver.resolve(host, family, carry(answered));
  }

  const promised = (host: string, options?: Options): Promise<unknown> =>
    new Promise((resolve, reject) =>
      lookup(host, options, (error, address, family) =>
        error ? reject(error) : resolve(Array.isArray(address) ? address : { address, family }),
      ),
    );

  return {
    lookup: Object.assign(lookup, { [promisified]: promised }) as unknown as Net["lookup"],
    dnsPromises: { lookup: promised as Net["dnsPromises"]["lookup"] },
  };
}
