import type * as fs from "node:fs";
import type { Policy } from "policybind";

export interface Fs extends Policy {
  existsSync: typeof fs.existsSync;
  readFileSync: typeof fs.readFileSync;
  writeFileSync: typeof fs.writeFileSync;
}
