import { policy, type Handle } from "policybind";
import type { Addresses } from "../bindings/addresses/policy.js";

function parse<T extends Addresses>(address: string): Handle<T, "Address"> {
  const T = policy<T>();
  return new T.SocketAddress({ address });
}

/** Builds a list from rules such as "192.0.2.1-192.0.2.9", or a single address. */
export function blockList<T extends Addresses>(rules: string[]): Handle<T, "List"> {
  const { BlockList } = policy<T>();
  const list = new BlockList();
  for (const rule of rules) {
    const [first, last = first] = rule.split("-");
    list.addRange(parse<T>(first), parse<T>(last));
  }
  return list;
}

/** An address that cannot be parsed is not let in. */
export function admits<T extends Addresses>(list: Handle<T, "List">, address: string): boolean {
  try {
    return !list.check(parse<T>(address));
  } catch {
    return false;
  }
}
