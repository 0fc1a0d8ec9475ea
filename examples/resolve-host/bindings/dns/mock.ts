import { mock } from "policybind/testing";
import type { Dns } from "./policy.js";

export default mock<Dns>();
