import { transformSync } from "esbuild";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Compiler } from "../../src/compiler/index.js";
import { Project, succeeds, tsconfig, type Files } from "../support/project.js";

/** main.ts, what it prints or the codes that stop its build, and other files. A pair is for production, then for tests. */
export type Case = [main: string, outcome: string | [string, string], files?: Files];

const header = `import { policy } from "policybind";
import type { Env } from "../../bindings/env/policy.js";
import type * as memory from "../../bindings/env/memory.js";
`;
const common = {
  "package.json": { type: "module" },
  "bindings/env/policy.ts": `import type { Policy } from "policybind"; export interface Env extends Policy { who: () => string }`,
  "bindings/env/normal.ts": 'export const who = (): string => "normal";',
  "bindings/env/memory.ts": 'export const who = (): string => "memory";',
  "src/shared/who.ts": `${header}export const who = <T extends Env>() => policy<T>().who();
    export class Job<T extends Env> { who() { return policy<T>().who(); } }`,
  "run.js": `const outcomes = {};
    const print = console.log;
    for (const name of process.argv.slice(2)) {
      const lines = [];
      console.log = (...values) => lines.push(values.map(String).join(" "));
      await import("./src/" + name + "/main.js").catch((error) => lines.push("threw " + error.message));
      outcomes[name] = lines.join(" ");
    }
    print(JSON.stringify(outcomes));`,
};
const entries = [{ select: { env: ["normal", "memory"] } }, { mode: "test", binding: "normal" }];

/** Builds and runs small programs in both modes, all in one project. A source that starts with `+` gets the usual imports. */
export function testPrograms(cases: Record<string, Case>): void {
  const sources: Files = { ...common };
  for (const [index, [main, , files]] of Object.values(cases).entries()) {
    for (const [file, text] of Object.entries({ "main.ts": main, ...files })) {
      const usual = `${header}import { Job, who } from "../shared/who.js";\n`;
      sources[`src/${index}/${file}`] = typeof text === "string" ? text.replace(/^\+/, usual) : text;
    }
  }
  const outcomes = entries.map((entry) => {
    const project = new Project({ ...sources, "tsconfig.json": tsconfig(entry) }).link();
    const compiler = new Compiler({ project: project.path("tsconfig.json"), typescript: ts });
    const refused: Record<string, string> = {};
    const built: Files = {};
    for (const file of Object.keys(sources).filter((one) => /(?<!\.d)\.c?tsx?$/.test(one))) {
      const { output, diagnostics } = compiler.compile(project.path(file), project.read(file));
      if (diagnostics.length > 0)
        refused[file.split("/")[1]] = [...new Set(diagnostics.map(({ code }) => code))].join();
      built[file.replace(/tsx?$/, "js")] = transformSync(output?.code ?? project.read(file), {
        loader: file.endsWith("x") ? "tsx" : "ts",
        target: "es2022",
        format: file.endsWith(".cts") ? "cjs" : undefined,
      }).code;
    }
    const runnable = Object.keys(Object.values(cases)).filter((name) => !refused[name]);
    return { ...JSON.parse(succeeds(project.write(built).node("run.js", ...runnable))), ...refused };
  });
  for (const [index, [name, [, outcome]]] of Object.entries(cases).entries()) {
    const expected = typeof outcome === "string" ? [outcome, outcome] : outcome;
    test(name, () => assert.equal([outcomes[0][index], outcomes[1][index]], expected));
  }
  test.run();
}
