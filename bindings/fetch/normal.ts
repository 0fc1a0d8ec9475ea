import type { Fetch } from "./policy.js";

// An export declared under the global's name would hide it.
const realFetch: Fetch["fetch"] = fetch;

export { realFetch as fetch };
