import type { Handle, Policy } from "policybind";

export interface Sync extends Policy {
  readonly Mutex: unknown;
  shared: Handle<this, "Mutex"> | null;
  create: (name: string) => Handle<this, "Mutex"> | null;
  release: (mutex: Handle<this, "Mutex">) => void;
}
