import { rateOf } from "./rates.js";

for (const currency of process.argv.slice(2)) {
  console.log(currency, await rateOf(currency, "rates.json").catch((error: Error) => error.message));
}
