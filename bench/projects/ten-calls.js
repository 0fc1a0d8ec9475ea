/** `node main.js WAY RUNS` makes so many runs of one program, and prints the time for each and how the heap grew. */
export const tenCalls = {
  "package.json": JSON.stringify({ type: "module" }),
  "main.js": `
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import * as RealFs from "policybind/fs/normal";
import { fakeSystem } from "policybind/system/mock";
import { sweep } from "policybind/testing";

const [way, count] = [process.argv[2], Number(process.argv[3])];
let runs = 0;
const heaps = [];

async function program({ promises }, folder) {
  if (++runs % Math.ceil(count / 10) === 0 && globalThis.gc) heaps.push((gc(), process.memoryUsage().heapUsed / 1e6));
  await promises.mkdir(folder + "/store");
  await promises.writeFile(folder + "/store/a", "old");
  await promises.readFile(folder + "/store/a");
  await promises.writeFile(folder + "/store/a.new", "new");
  await promises.stat(folder + "/store/a.new");
  await promises.rename(folder + "/store/a.new", folder + "/store/a");
  await promises.appendFile(folder + "/store/log", "saved");
  await promises.readdir(folder + "/store");
  await promises.unlink(folder + "/store/log");
  return promises.readFile(folder + "/store/a", "utf8");
}

const check = ({ ok, value }) => ok && assert.equal(value, "new");
const onFake = { binding: () => fakeSystem(), run: (system) => program(system, "/tmp"), check };
let folder;
const make = () => (folder = fs.mkdtempSync(tmpdir() + "/sweep-"));
const remove = () => fs.rmSync(folder, { recursive: true });

const ways = {
  orders: () => sweep({ ...onFake, faults: [], schedules: count, seed: 1 }),
  fake: () => sweep({ ...onFake, partial: false }),
  real: () =>
    sweep({
      binding: () => (make(), RealFs),
      run: (real) => program(real, folder),
      check: (outcome) => (remove(), check(outcome)),
    }),
  async bare() {
    check({ ok: true, value: await program(fs, make()) });
    remove();
  },
};

const start = performance.now();
while (runs < count) await ways[way]();
console.log(JSON.stringify({ runs, milliseconds: (performance.now() - start) / runs, heaps }));
`,
};
