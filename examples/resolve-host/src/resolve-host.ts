import { policy } from "policybind";
import type { Dns } from "../bindings/dns/policy.js";

const attempts = 3;

/** The IPv4 address of `host`, or null if it has none. A temporary failure is retried, with a growing pause. */
export async function resolveHost<T extends Dns>(host: string): Promise<string | null> {
  const T = policy<T>();
  for (let attempt = 1; ; attempt++) {
    try {
      return (await T.lookup(host, 4)).address;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOTFOUND" || code === "ENODATA") return null;
      if (code !== "EAI_AGAIN" || attempt === attempts) throw error;
    }
    await T.sleep(1000 * attempt);
  }
}
