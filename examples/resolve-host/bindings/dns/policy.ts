import type { Policy } from "policybind";

export interface Dns extends Policy {
  lookup: (host: string, family: 4 | 6) => Promise<{ address: string }>;
  sleep: (milliseconds: number) => Promise<void>;
}
