import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { clockFiles, clockProject } from "../../compiler/compile.js";
import { fails, Project, root, succeeds, tsconfig } from "../../support/project.js";

const tsc = join(root, "node_modules/typescript/bin/tsc");
const light = { types: [], lib: ["es2022", "dom"] };
const escaping = clockFiles["src/stamp.ts"].replace(
  "policy<T>().now()",
  "(console.log(policy<T>()), policy<T>().nwo())",
);

for (const flags of [[], ["--noEmit"], ["--incremental"]]) {
  test(`tspc ${flags}: all errors are reported with their positions, twice in a row, and nothing is emitted`, () => {
    const project = clockProject({ "src/stamp.ts": escaping, "tsconfig.json": tsconfig({}, light) });
    for (const output of [fails(project.tspc(...flags)), fails(project.tspc(...flags))]) {
      assert.match(
        output,
        /src\/stamp\.ts\(3,72\): error TS992006: PB2006: .*\n {2}Fix: .*\nsrc\/stamp\.ts\(3,98\): error TS992008/,
      );
      assert.is(output.match(/PB2006/g)!.length, 1);
    }
    assert.not.ok(existsSync(project.path("out/src")));
    if (flags[0] !== "--incremental") return;
    succeeds(project.write(clockFiles).tspc(...flags));
    assert.is(succeeds(project.node("out/src/main.js")), "1\n");
  });
}

test("a misspelt mode, and a missing transformProgram, stop the build without a stack trace", () => {
  for (const [entry, message] of [
    [{ mode: "tset" }, /tsconfig\.json\(\d+,\d+\).*PB1004/],
    [{ transformProgram: undefined }, /PB1005/],
  ] as const) {
    const project = clockProject({ "tsconfig.json": tsconfig(entry, light) });
    const output = fails(project.tspc());
    assert.match(output, message);
    assert.not.match(output, /^\s+at /m);
    assert.not.ok(existsSync(project.path("out/src/stamp.js")));
  }
});

test("built with plain tsc, the first policy() throws and names the fix", () => {
  const project = clockProject({ "tsconfig.json": tsconfig({}, light) });
  succeeds(project.node(tsc));
  assert.match(fails(project.node("out/src/main.js")), /without the policybind transform.*`tspc` instead of `tsc`/);
});

for (const type of ["module", "commonjs"]) {
  test(`${type}: folders with spaces, # and accents, under verbatimModuleSyntax where it applies`, () => {
    const folder = "bindings/my clöck #1 100%";
    const project = new Project({
      "package.json": { type },
      "tsconfig.json": tsconfig({ binding: "mock" }, { ...light, verbatimModuleSyntax: type === "module" }),
      [`${folder}/policy.ts`]: clockFiles["bindings/clock/policy.ts"],
      [`${folder}/mock.ts`]: clockFiles["bindings/clock/mock.ts"],
      "src/barrel.ts": `export { policy } from "policybind"; export type { Clock } from "../${folder}/policy.js";`,
      "src/main.ts": `import { policy as bind, type Clock as Time } from "./barrel.js";
        const stamp = <T extends Time>() => bind<T>().now(); console.log(stamp());`,
    }).link();
    succeeds(project.tspc());
    rmSync(project.path("node_modules"), { recursive: true });
    assert.is(succeeds(project.node("out/src/main.js")), "11\n");
  });
}

test("c8 shows exactly the one untested branch of a test build, from inline source maps", () => {
  const project = clockProject({
    "tsconfig.json": tsconfig({ mode: "test" }, { ...light, inlineSourceMap: true, inlineSources: true }),
    "src/stamp.ts": `import { policy } from "policybind";
import type { Clock } from "../bindings/clock/policy.js";

export function stamp<T extends Clock>(): number {
  const T = policy<T>();
  if (T.now() < 0) {
    return -T.now();
  }
  return T.now() > 20 ? new Watch().read() : T.now();
}

export class Watch<T extends Clock> {
  read(): number {
    return policy<T>().now();
  }
}
`,
    "src/main.ts": 'import { stamp } from "./stamp.js"; const late = { now: () => 30 }; stamp(); stamp<typeof late>();',
  });
  succeeds(project.tspc());
  succeeds(
    project.node(join(root, "node_modules/c8/bin/c8.js"), "--reporter", "json", process.execPath, "out/src/main.js"),
  );
  const { s, b, f, branchMap } = JSON.parse(project.read("coverage/coverage-final.json"))[project.path("src/stamp.ts")];
  assert.equal(
    Object.keys(s)
      .filter((line) => s[line] === 0)
      .map((index) => Number(index) + 1),
    [7, 8],
  );
  assert.equal(
    Object.keys(b)
      .filter((id) => b[id][0] === 0)
      .map((id) => branchMap[id].line),
    [6],
  );
  assert.not.ok(Object.values(f).includes(0));
});

test("other plugins' transformers, const enums and legacy decorators work in a bound file", () => {
  const plugins = [
    { transform: "policybind/transform", transformProgram: true, mode: "test" },
    { transform: "./shout.cjs" },
  ];
  const project = clockProject({
    "tsconfig.json": tsconfig({}, { ...light, plugins, experimentalDecorators: true }),
    "shout.cjs": `module.exports = (program, config, { ts }) => (context) => (file) => {
      const visit = (node) => ts.isStringLiteral(node) && node.text === "quiet"
        ? ts.factory.createStringLiteral("LOUD") : ts.visitEachChild(node, visit, context);
      return visit(file);
    };`,
    "src/level.ts": "export const enum Level { High = 5 }",
    "src/main.ts": `import { policy } from "policybind";
      import type { Clock } from "../bindings/clock/policy.js";
      import { Level } from "./level.js";
      const tag = (target: object) => void Object.assign(target, { tagged: true });
      @tag export class Watch<T extends Clock> { static self = () => Watch; now = policy<T>().now(); }
      const fake = { now: () => 2 };
      console.log("quiet", Level.High, new Watch().now, new Watch<typeof fake>().now, "tagged" in Watch<typeof fake>);`,
  });
  succeeds(project.tspc());
  assert.is(succeeds(project.node("out/src/main.js")), "LOUD 5 11 2 true\n");
});

test("decorator metadata names a class template, and a decorated class has static templates, on an older target", () => {
  const options = { ...light, target: "es2021", experimentalDecorators: true, emitDecoratorMetadata: true };
  const header = `import { policy } from "policybind"; import type { Clock } from "../bindings/clock/policy.js";
    const service = (target: object) => {};`;
  const project = clockProject({
    "tsconfig.json": tsconfig({ mode: "test" }, options),
    "src/watch.ts": `${header} @service export class Watch<T extends Clock = Clock> { now = policy<T>().now(); }`,
    "src/main.ts": `${header} import { Watch } from "./watch.js";
      Object.assign(Reflect, { metadata: (key: string, types: Function[]) => () => console.log(types.map(({ name }) => name).join()) });
      class Local<T extends Clock = Clock> {}
      @service class Alarm {
        constructor(watch: Watch, local: Local) {}
        static ring<T extends Clock>() { return policy<T>().now(); }
      }
      console.log(Alarm.ring());`,
  });
  succeeds(project.tspc());
  assert.is(succeeds(project.node("out/src/main.js")), "Watch,Local\n11\n");
});

test.run();
