import { policy } from "policybind";
import { rateOf } from "./rates.js";
import type { Process } from "../bindings/process/policy.js";

for (const currency of policy<Process>().argv.slice(2)) {
  console.log(currency, await rateOf(currency, "rates.json").catch((error: Error) => error.message));
}
