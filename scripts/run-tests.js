// Runs the compiled uvu files, each in a process of its own. Arguments are path prefixes under test/;
// without any, everything but test/slow runs.
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";

process.chdir(join(import.meta.dirname, ".."));

const prefixes = process.argv.slice(2).map((prefix) => prefix.replace(/^test\//, ""));
const isWanted = (file) =>
  prefixes.length > 0 ? prefixes.some((prefix) => file.startsWith(prefix)) : !file.startsWith("slow/");

function testFiles(folder) {
  return readdirSync(join("test", folder), { withFileTypes: true }).flatMap((entry) => {
    const path = folder + entry.name;
    if (entry.isDirectory()) return /^(fixtures|node_modules)$/.test(entry.name) ? [] : testFiles(`${path}/`);
    return /\.test\.[cm]?ts$/.test(path) ? [path] : [];
  });
}

function run(file) {
  const compiled = join("build/tests/test", file.replace(/ts$/, "js"));
  const child = spawn(process.execPath, ["--enable-source-maps", compiled], { stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  return new Promise((resolve) => child.on("close", (status) => resolve({ status, output })));
}

const queue = testFiles("").filter(isWanted);
let passed = 0;
let failed = 0;

async function work() {
  for (let file; (file = queue.shift());) {
    const started = Date.now();
    const { status, output } = await run(file);
    const count = (label) =>
      Number(new RegExp(`${label}:\\s+(\\d+)[^]{0,80}$`).exec(stripVTControlCharacters(output))?.[1] ?? 0);
    // A file that ends before uvu's summary has lost tests, whatever its exit status.
    const ok = status === 0 && count("Passed") > 0;
    passed += count("Passed");
    if (!ok) failed += Math.max(1, count("Total") - count("Passed"));
    console.log(`${ok ? "ok  " : "FAIL"} ${file} (${count("Passed")} passed, ${Date.now() - started} ms)`);
    if (!ok) console.log(output);
  }
}

await Promise.all(Array.from({ length: availableParallelism() }, work));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
