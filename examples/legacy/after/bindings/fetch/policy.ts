import type { Policy } from "policybind";

export interface Fetch extends Policy {
  fetch: typeof fetch;
}
