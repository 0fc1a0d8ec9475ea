import type { Handle, Policy } from "policybind";

export interface ListOf<Address> {
  addRange(first: Address, last: Address): void;
  check(address: Address): boolean;
}

export interface Addresses extends Policy {
  readonly Address: unknown;
  readonly List: ListOf<Handle<this, "Address">>;
  SocketAddress: new (options: { address: string }) => Handle<this, "Address">;
  BlockList: new () => Handle<this, "List">;
}
