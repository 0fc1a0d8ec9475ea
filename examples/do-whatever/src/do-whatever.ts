import { policy, type Handle } from "policybind";
import type { Sync } from "../bindings/sync/policy.js";

const messages = {
  acquired: "acquired",
  abandoned: "acquired, but its last owner died",
  timeout: "timed out",
  failed: "the mutex is invalid",
};

/** Runs `work` under a named mutex, and tells the window how that went. */
export function doWhatever<T extends Sync>(window: Handle<T, "Window">, work: () => void): void {
  const T = policy<T>();
  const mutex = (T.shared ??= T.create("do-whatever"));
  if (mutex === null) return T.show(window, "cannot create the mutex");

  const outcome = T.wait(mutex, 1000);
  const isHeld = outcome === "acquired" || outcome === "abandoned";
  try {
    T.show(window, messages[outcome]);
    if (isHeld) work();
  } finally {
    if (isHeld) T.release(mutex);
  }
}
