import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, root, succeeds, type Project } from "../support/project.js";
import { nodeFile, sample, uvuFile } from "./sample.js";

const source = `\uFEFFimport { policy } from "policybind";
import type { Host } from "../bindings/host/policy.js";

// Text before the code: é, 日本語, 😀.
export function pick<T extends Host>(seed: number): unknown {
  const T = policy<T>();
  if (seed < 0) {
    T.name(seed);
    throw new Error("negative");
  }
  return T.name(seed);
}

export const twice = <T extends Host>(seed: number) => [pick(seed), pick(seed)];

export class Named<T extends Host> {
  static of<U extends Host>(): unknown {
    return policy<U>().name(0);
  }
  read(): unknown {
    return policy<T>().name(1);
  }
}

export const here = () => import.meta.url;
`;
const imports = `import { pick, twice, Named, here } from "../src/pick.js";\nconst fake = { name: () => 1 };`;
const mostOfIt = "twice<typeof fake>(1); Named.of<typeof fake>(); new Named<typeof fake>().read(); here();";

function c8(project: Project, ...options: string[]) {
  const command = [process.execPath, join(root, "dist/esm/src/cli/main.js"), "test"];
  return project.node(join(root, "node_modules/c8/bin/c8.js"), "-r", "json", "-r", "text", ...options, ...command);
}

function missed(project: Project, file: string) {
  const { s, b, f, branchMap, fnMap } = JSON.parse(project.read("coverage/coverage-final.json"))[project.path(file)];
  const unhit = (counts: object) => Object.keys(counts).filter((key) => Number(counts[key]) === 0);
  return {
    lines: unhit(s).map((key) => Number(key) + 1),
    branches: unhit(b).map((key) => branchMap[key].line),
    functions: unhit(f).map((key) => fnMap[key].line),
    functionCount: Object.keys(f).length,
  };
}

test("c8 shows exactly the one untested branch, and --100 passes once another process covers it", () => {
  const project = sample({ "src/pick.ts": source, "test/a.test.ts": uvuFile(mostOfIt, imports) });
  assert.match(fails(c8(project, "--100", "--include", "src")), "does not meet");
  assert.equal(missed(project, "src/pick.ts"), { lines: [8, 9, 10], branches: [7], functions: [], functionCount: 5 });

  project.write({ "test/b.test.ts": nodeFile("assert.throws(() => pick(-1));", imports) });
  succeeds(c8(project, "--100", "--include", "src"));
  assert.equal(Object.keys(JSON.parse(project.read("coverage/coverage-final.json"))), [project.path("src/pick.ts")]);
});

test("unused functions, and files that are never loaded, are not covered", () => {
  const project = sample({
    "src/pick.ts": source,
    "src/lazy.ts": "console.log(1);\n",
    "test/a.test.ts": uvuFile(`pick(1); if (Date.now() < 0) await import("../src/lazy.js");`, imports),
  });
  assert.not.match(succeeds(c8(project, "--all")), /a.test.ts +\||tests.mjs/);
  const { lines, functions } = missed(project, "src/pick.ts");
  assert.equal(lines, [8, 9, 10, 18, 19, 21, 22]);
  assert.equal(functions, [14, 17, 20, 25]);
  assert.equal(missed(project, "src/lazy.ts").lines, [1]);
  assert.equal(missed(project, "src/main.ts").lines, [1, 2]);
});

test.run();
