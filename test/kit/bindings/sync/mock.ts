import { mock } from "policybind/testing";
import type { Sync } from "./policy.js";

export default mock<Sync, { Mutex: number }>({ shared: null });
