import { policy } from "policybind";
import type { Volume } from "../bindings/volume/policy.js";

export class Disk {
  /** The bytes free on the volume that holds `path`, or 0 if that cannot be found out. */
  static free<T extends Volume>(path: string): number {
    const T = policy<T>();
    try {
      const { bavail, bsize } = T.statfs(path);
      return bavail * bsize;
    } catch (error) {
      T.logError(`No free space known for ${path}: ${(error as Error).message}`);
      return 0;
    }
  }
}
