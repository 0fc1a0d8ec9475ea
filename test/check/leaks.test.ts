import { test } from "uvu";
import * as assert from "uvu/assert";
import { checked, clock } from "./support.js";

const head = `import { policy } from "policybind"; import type { Clock } from "../bindings/clock/policy.js"; import type { Store } from "../bindings/store/policy.js";`;

const cases: Record<string, string> = {
  forwarded: `
    import fs, { readFileSync as read } from "fs";
    import * as ns from "node:fs";
    import { readFileSync, wrappers, pool } from "./barrel.js";
    const { now } = Date;
    export function f<T extends Clock & Store>(at = Date.now()) { //! PB5111
      globalThis.Date["now"](); //! PB5111
      now(); //! PB5111
      new Date(); //! PB5111
      read("a"); //! PB5111
      fs.readFileSync("a"); //! PB5111
      ["a"].map(() => ns.readFileSync); //! PB5111
      readFileSync("a"); //! PB5111
      wrappers.read("a"); //! PB5111
      pool.query("a"); //! PB5111
      console.log("a"); //! PB5111
      process.env.HOME; //! PB5111
      return { read }; //! PB5111
    }`,
  system: `
    import fs from "node:fs";
    import { lookup } from "node:dns/promises";
    import { randomUUID } from "node:crypto";
    import { setTimeout as sleep } from "node:timers/promises";
    import { exec } from "node:child_process";
    import { promisify } from "node:util";
    import { cwd } from "node:process";
    const run = promisify(exec);
    const { env } = process;
    export class Job<T extends Clock> {
      id = randomUUID(); //! PB5112
      async work() {
        await fs.promises.readFile("a"); //! PB5112
        await lookup("a"); //! PB5112
        await sleep(1); //! PB5112
        await run("ls"); //! PB5112
        await fetch("a"); //! PB5112
        (await import("node:os")).tmpdir(); //! PB5112
        const { rmSync } = fs;
        rmSync("a"); //! PB5112
        const { pid } = process; //! PB5112
        const home = env.HOME; //! PB5112
        setTimeout(() => Math.random() + performance.now()); //! PB5112 PB5112 PB5112
        return [cwd(), pid, home?.trim(), home]; //! PB5112
      }
    }`,
  innocent: `
    import fs, { constants, type Stats } from "node:fs";
    import { isIP, Socket } from "node:net";
    import { createHash } from "node:crypto";
    import { STATUS_CODES } from "node:http";
    import { join } from "node:path";
    import { Missing } from "../bindings/store/errors.js";
    import { pool } from "./barrel.js";
    const mode = process.env.MODE;
    const double = (n: number) => n * 2;
    export const plain = () => Date.now() + fs.readFileSync("a").length;
    export function f<T extends Clock & Store>(stats: Stats, fetch: () => void, timer: ReturnType<typeof setTimeout>) {
      const T = policy<T>();
      const { now } = T;
      const process = { env: 1 };
      type Read = typeof fs.readFileSync;
      fetch();
      new Date(now()).getTime() + Date.parse("a") + Date.UTC(1) + Math.floor(process.env);
      [constants.O_RDONLY, fs.constants.F_OK, isIP("a"), STATUS_CODES[200], createHash("md5"), join("a"), mode];
      [stats instanceof fs.Stats, timer instanceof Socket, typeof setImmediate === "function", plain.name];
      globalThis.process.nextTick(() => console.error(pool.size, double(1)));
      console.log("a", "b");
      if (!T.env.HOME) throw new Missing();
      return { Date: 1, setTimeout() {} }.Date;
    }`,
  allowed: `
    const log = () => Date.now(); // policybind-allow-leak: log lines carry the real time
    export function f<T extends Clock>() {
      log();
      Math.random(); // policybind-allow-leak
      Math.random(); //! PB5112
      // policybind-allow-leak: jitter
      Math.random();
    }`,
  helpers: `
    export function stamp<T extends Clock>() { return policy<T>().now(); }
    export function format() { return String(stamp()); }
    export const label = () => format();
    export default () => policy<Clock>().today();
    export const tools = { label, age() { return Date.now(); }, pure: () => 1 };
    export class Logger { log() { return label(); } get time() { return stamp(); } quiet() {} }
    export class Timer { started = stamp(); }
    class Ticker<T extends Clock> { tick() { return stamp(); } }
    export const ticker = new Ticker();`,
  dropped: `
    import today, { label, tools, Logger, Timer, stamp } from "./helpers.js";
    import * as helpers from "./helpers.js";
    const held = policy<Clock>();
    const memoize = (f: () => number) => f;
    const cached = memoize(() => held.now());
    const steps = [stamp];
    const even = (n: number): boolean => n === 0 || odd(n - 1), odd = (n: number): boolean => n > 0 && even(n - 1);
    function other<S extends Store>() { return stamp(); }
    export function f<T extends Clock>(logger: Logger) {
      label(); //! PB5113
      today(); //! PB5113
      [1].map(helpers.format); //! PB5113
      tools.label(); //! PB5113
      tools.age(); //! PB5114
      logger.log(); //! PB5113
      logger.time; //! PB5113
      new Timer(); //! PB5113
      cached(); //! PB5113
      held.now(); //! PB5113
      other(); //! PB5113
      steps[0](); //! PB5113
      helpers.ticker.tick(); //! PB5113
      return [tools.pure(), logger.quiet(), new Logger(), logger instanceof Timer, even(2)];
    }
    export class Late<T extends Clock> extends Timer {} //! PB5113`,
  "handed-on": `
    import { label, stamp } from "./helpers.js";
    import * as Normal from "../bindings/clock/normal.js";
    const real = () => stamp<typeof Normal>();
    export class Cache<T extends Clock> {
      read() { return policy<T>().now() + this.again(); }
      again() { return stamp(); }
      static make() { return new Cache(); }
    }
    export function f<T extends Clock>(given: () => string, step: typeof stamp) {
      const inner = () => stamp();
      const steps = [stamp];
      [inner(), stamp<T>(), new Cache().read(), Cache.make(), given(), steps[0](), step(), f(given, step)];
      return [stamp<Clock>(), policy<Clock>().now(), real()];
    }
    export function unrelated<T extends Store>() { return label(); }`,
};

const result = checked({
  ...clock,
  ...Object.fromEntries(Object.entries(cases).map(([name, text]) => [`src/${name}.ts`, head + text])),
  "bindings/store/policy.ts": `import type { Policy } from "policybind";
    import type * as fs from "node:fs";
    export interface Store extends Policy, Pick<typeof fs, "readFileSync"> {
      query(sql: string): void; log(text: string): void; readonly env: NodeJS.ProcessEnv; Missing: new () => Error }`,
  "bindings/store/errors.ts": `export class Missing extends Error {}`,
  "bindings/store/normal.ts": `import { pool } from "../../src/db.js";
    export { readFileSync } from "node:fs";
    export { Missing } from "./errors.js";
    export const query = (sql: string) => pool.query(sql);
    export const log = (text: string) => console.log(text);
    export const env = process.env;`,
  "src/db.ts": `export const pool = { size: 1, query(sql: string) {} };`,
  "src/barrel.ts": `import * as fs from "node:fs";
    export { readFileSync } from "node:fs";
    export * from "./db.js";
    export const wrappers = { read: fs.readFileSync };`,
});

for (const name of Object.keys(cases)) test(name, () => result.assertMarks(`src/${name}.ts`));
test("the bindings themselves", () => result.assertMarks("bindings/"));

test("the chain is shown, with the place of each step", () => {
  const chain = [
    "src/dropped.ts:11:7 - warning PB5113: Template 'f' drops its binding for Clock: f -> label -> format -> stamp uses the selected one.",
    "  src/helpers.ts:4:32 - 'label' calls 'format'.",
    "  src/helpers.ts:3:46 - 'format' calls 'stamp'.",
    "  Fix: Give 'label' and 'format' a type parameter `T extends Clock`.",
  ];
  assert.match(result.textOf("src/dropped.ts"), chain.join("\n"));
  assert.match(result.textOf("src/dropped.ts"), "f -> age -> Date.now is what member 'now' forwards to");
});

test("a direct leak names the member, or the stock policy, to use", () => {
  assert.match(result.textOf("src/forwarded.ts"), /uses pool\.query directly[^]*?Use policy<T>\(\)\.query,/);
  assert.match(result.textOf("src/system.ts"), /uses Math\.random directly.*\n.*policybind\/random/);
});

test.run();
