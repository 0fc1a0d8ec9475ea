export { statfsSync as statfs } from "node:fs";
export const logError = (message: string) => console.error(message);
