import type * as Normal from "../bindings/sync/normal.js";
import { doWhatever } from "./do-whatever.js";

// The argument is how long the work takes, in milliseconds.
const duration = Number(process.argv[2] ?? 0);

doWhatever<typeof Normal>(process.stdout, () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, duration));
