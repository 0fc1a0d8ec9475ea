export { lookup } from "node:dns/promises";
export { setTimeout as sleep } from "node:timers/promises";
