import { mock } from "policybind/testing";
import type { Find } from "./policy.js";

/** A strict mock in which a search is a number. */
export const mockFind = () => mock<Find, { Search: number }>({ lastError: null });

export default mockFind();
