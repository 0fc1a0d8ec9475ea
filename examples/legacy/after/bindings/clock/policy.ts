import type { Policy } from "policybind";

export interface Clock extends Policy {
  now: typeof Date.now;
}
