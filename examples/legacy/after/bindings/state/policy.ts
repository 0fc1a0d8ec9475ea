import type { Policy } from "policybind";

export interface State extends Policy {
  // Rates that this process has looked up already.
  readonly known: Map<string, number>;
}
