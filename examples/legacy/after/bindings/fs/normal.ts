export { existsSync, readFileSync, writeFileSync } from "node:fs";
