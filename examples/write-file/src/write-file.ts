import { policy } from "policybind";
import type { Fs } from "policybind/fs";

/** Writes all of `text`, or throws the first error that it meets. The descriptor is closed either way. */
export function writeFile<T extends Fs>(path: string, text: string): void {
  const T = policy<T>();
  const bytes = Buffer.from(text);
  const fd = T.openSync(path, "w");
  try {
    for (let written = 0; written < bytes.length;) written += T.writeSync(fd, bytes, written);
  } catch (error) {
    try {
      T.closeSync(fd);
    } catch {
      // The failed write is the error that the caller needs.
    }
    throw error;
  }
  // Some file systems report a failed write only now.
  T.closeSync(fd);
}
