import assert from "node:assert/strict";
import { resolveHost } from "./resolve-host.js";

// The hosts file answers for this name, so no DNS server is asked.
const address = await resolveHost("localhost");
assert.match(String(address), /^127\./);
console.log(`localhost is ${address}`);
