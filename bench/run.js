// npm run bench -- [ROW…] [--repeats N] [--smoke]. docs/performance.md has the method.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { chartedRows, drawChart } from "./support/chart.js";
import { installPeers } from "./support/peers.js";
import { removeProjects, root } from "./support/project.js";
import { describeRow } from "./support/report.js";

const rows = ["production", "test", "watch", "sealed", "sweep", "build", "tspc", "scale", "migrate"];

function refuse(reason) {
  console.error(`${reason}\nUsage: npm run bench -- [${rows.join("|")}]… [--repeats N] [--smoke]`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({ allowPositionals: true, options: { repeats: { type: "string" }, smoke: { type: "boolean" } } });
  } catch (error) {
    return refuse(error.message);
  }
}

const { values, positionals } = readArguments();
for (const name of positionals) if (!rows.includes(name)) refuse(`There is no row called "${name}".`);
if (!/^[1-9]\d*$/.test(values.repeats ?? "1")) refuse("--repeats takes a whole number above 0.");
const { smoke = false } = values;
const repeats = values.repeats ? Number(values.repeats) : smoke ? 1 : undefined;

// The projects are removed on exit, which a signal would skip.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

installPeers();
const machine = `${availableParallelism()} cores (${cpus()[0]?.model.trim()}), Node ${process.versions.node}`;
console.log(`${machine}, ${Math.round(totalmem() / 2 ** 30)} GiB, load ${loadavg()[0].toFixed(2)}`);
if (smoke) console.log("A smoke run: the projects are tiny, and the figures mean nothing.");

const folder = join(root, "build/bench", smoke ? "smoke" : "");
const resultsOf = (name) => join(folder, `${name}.json`);
mkdirSync(folder, { recursive: true });
for (const name of positionals.length > 0 ? positionals : rows) {
  console.log(`\n## ${name}\n`);
  const { measure } = await import(`./rows/${name}.js`);
  const row = await measure({ repeats, smoke });
  removeProjects();
  console.log(describeRow(row));
  writeFileSync(resultsOf(name), JSON.stringify(row, null, 2));
}

if (chartedRows.map(resultsOf).every(existsSync)) {
  const latest = Object.fromEntries(chartedRows.map((name) => [name, JSON.parse(readFileSync(resultsOf(name)))]));
  writeFileSync(join(folder, "performance.svg"), drawChart(latest, machine));
  console.log(`\nThe chart and every sample are in ${folder}`);
}
