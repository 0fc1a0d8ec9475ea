import type { Policy } from "policybind";
import type * as Normal from "./normal.js";

export interface Section extends Policy, Pick<typeof Normal, "initialise" | "enter" | "leave" | "delete"> {}
