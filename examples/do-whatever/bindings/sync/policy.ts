import type { Handle, Policy } from "policybind";

/** "abandoned" means that the caller now holds a mutex whose last owner died holding it. */
export type WaitResult = "acquired" | "abandoned" | "timeout" | "failed";

export interface Sync extends Policy {
  readonly Window: unknown;
  readonly Mutex: unknown;
  shared: Handle<this, "Mutex"> | null;
  create: (name: string) => Handle<this, "Mutex"> | null;
  wait: (mutex: Handle<this, "Mutex">, milliseconds: number) => WaitResult;
  release: (mutex: Handle<this, "Mutex">) => void;
  show: (window: Handle<this, "Window">, text: string) => void;
}
