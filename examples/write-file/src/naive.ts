import { policy } from "policybind";
import type { Fs } from "policybind/fs";

/** It looks right and has two bugs, which the sweep in the tests finds. */
export function naiveWriteFile<T extends Fs>(path: string, text: string): void {
  const T = policy<T>();
  const fd = T.openSync(path, "w");
  T.writeSync(fd, text);
  T.closeSync(fd);
}
