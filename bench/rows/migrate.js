import { measure as measureMigration } from "../migrate.js";
import { ratioTarget } from "../support/report.js";

export async function measure({ repeats = 5 }) {
  const { lines, runs, ...milliseconds } = await measureMigration({ runs: repeats });
  const tsc = { name: "tsc --noEmit", value: milliseconds.tsc / 1000 };
  const ours = { name: "policybind migrate --write", value: milliseconds.migrate / 1000 };
  const title = `Migration of ${lines.toLocaleString("en-US")} lines, median of ${runs}`;
  return {
    tables: [{ title, unit: "s", baseline: tsc, entries: [tsc, ours] }],
    targets: [ratioTarget("Migration, against tsc --noEmit", ours, tsc, 3)],
  };
}
