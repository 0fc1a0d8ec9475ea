export { rebind } from "./rebind.js";
