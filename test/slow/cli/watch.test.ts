import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { importGreet, nodeFile, policyText, sample, sampleFiles, uvuFile } from "../../cli/sample.js";
import { Project, root, succeeds, tsconfig, type Files } from "../../support/project.js";
import { typedFiles, typeEdits } from "../../support/typed-emit.js";

/** Makes an edit, waits for output that matches, and gives all that was printed since the edit. */
type Edit = (files: Files, expected: RegExp) => Promise<string>;

async function watching(project: Project, args: string[], steps: (edit: Edit) => Promise<void>): Promise<void> {
  const child = spawn(process.execPath, [join(root, "dist/esm/src/cli/main.js"), ...args, "--watch"], {
    cwd: project.folder,
    env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const closed = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  try {
    await steps(async (files, expected) => {
      output = "";
      project.write(files);
      const isDone = () => expected.test(output) && (output.includes("Watching") || output.includes("HANGING"));
      for (const deadline = Date.now() + 60_000; !isDone(); await sleep(20)) {
        assert.ok(Date.now() < deadline && child.exitCode === null, `Expected ${expected}, got:\n${output}`);
      }
      return output;
    });
  } finally {
    child.kill();
    await closed;
  }
}

const greet = String(sampleFiles["src/greet.ts"]);
const forwardTo = (name: string) => `export const name = (seed: number) => Math.${name}(seed);`;

test("build --watch follows every kind of input, and recovers from every kind of error", async () => {
  const project = sample();
  const equalsColdBuild = (expected: string) => {
    const args = [join(root, "dist/esm/src/cli/main.js"), "build", "src/main.ts", "--outdir", "cold"];
    succeeds(project.run(process.execPath, args, { POLICYBIND_CACHE: "off" }));
    assert.is(project.read("dist/main.js"), project.read("cold/main.js"));
    assert.is(succeeds(project.node("dist/main.js")), `${expected}\n`);
  };
  await watching(project, ["build", "src/main.ts"], async (edit) => {
    await edit({}, /Built/);
    await edit({ "bindings/host/normal.ts": forwardTo("ceil") }, /Built/);
    equalsColdBuild("hello 2");

    await edit({ "src/greet.ts": greet.slice(0, greet.indexOf(".name")) }, /src\/greet.ts:\d+:\d+ - error/);
    assert.is(succeeds(project.node("dist/main.js")), "hello 2\n");
    await edit({ "src/greet.ts": greet }, /Built/);

    await edit({ "bindings/host/policy.ts": policyText("other: () => void;") }, /error PB/);
    await edit({ "bindings/host/policy.ts": sampleFiles["bindings/host/policy.ts"] }, /Built/);

    await edit({ "src/greet.ts": `import "../new/folder/file.js";\n${greet}` }, /Could not resolve/);
    await edit({ "new/folder/file.ts": "" }, /Built/);

    await edit({ "tsconfig.json": '{ "compilerOptions": ' }, /PB1001/);
    await edit({ "tsconfig.json": tsconfig({ mode: "test" }) }, /Built in test mode/);
    equalsColdBuild("hello MOCK");
  });
});

test("build --watch follows the types that decorator metadata and ambient enums come from", async () => {
  const project = sample(typedFiles);
  await watching(project, ["build", "src/main.ts"], async (edit) => {
    for (const [files, printed] of typeEdits) {
      await edit(files, /Built/);
      assert.is(succeeds(project.node("dist/main.js")), printed);
    }
  });
});

test("build --watch follows a source outside the project's folder", async () => {
  const outside = new Project({ "value.ts": "console.log(1);" });
  const project = sample({ "src/main.ts": `import ${JSON.stringify(outside.path("value.ts"))};` });
  await watching(project, ["build", "src/main.ts"], async (edit) => {
    await edit({}, /Built/);
    const rebuilt = edit({}, /Built/);
    outside.write({ "value.ts": "console.log(2);" });
    await rebuilt;
    assert.is(succeeds(project.node("dist/main.js")), "2\n");
  });
});

test("test --watch reruns on edits and new tests, ends a hanging run, and leaves nothing behind", async () => {
  const writesInProject = `writeFileSync("test/output.json", String(Math.random()));`;
  const imports = `${importGreet} import { writeFileSync } from "node:fs";`;
  const project = sample();
  await watching(project, ["test"], async (edit) => {
    await edit({}, /PB4111/);
    await edit(
      { "test/a.test.ts": uvuFile(`${writesInProject} assert.is(greet(), "hello MOCK");`, imports) },
      /Passed: +1/,
    );
    await edit({ "bindings/host/mock.ts": `export const name = () => "other";` }, /Passed: +0/);
    await edit({ "src/greet.ts": "export function greet<T ext" }, /src\/greet.ts:1:\d+ - error/);
    await edit(sampleFiles, /Passed: +1/);
    const hangs = uvuFile(`process.on("SIGTERM", () => {}); console.log("HANGING"); for (;;);`);
    await edit({ "test/deep/b.test.ts": hangs }, /HANGING/);
    assert.not.match(await edit({ "test/deep/b.test.ts": uvuFile("") }, /Passed: +[12]/), "PB4114");
    const rerun = edit({}, /Total: +1/);
    rmSync(project.path("test/deep/b.test.ts"));
    await rerun;
    await edit({ "test/deep/b.test.ts": hangs }, /HANGING/);
  });
  assert.equal(readdirSync(project.path("node_modules/.cache")), ["policybind"]);
});

test("test --watch runs the files that a change can affect, and those that failed", async () => {
  const file = (name: string, imports = "", body = "") => nodeFile(`console.log("RAN ${name}"); ${body}`, imports);
  const project = sample({ "test/a.test.ts": file("a", importGreet, "greet();"), "test/b.test.ts": file("b") });
  await watching(project, ["test"], async (edit) => {
    const ran = async (files: Files) => (await edit(files, /ℹ tests[^]*Watching/)).match(/(?<=^RAN )\w/gm)!.join("");
    assert.is(await ran({}), "ab");
    assert.is(await ran({ "bindings/host/mock.ts": `export const name = () => "other";` }), "a");
    assert.is(await ran({ "test/b.test.ts": file("b", "", "throw new Error();") }), "b");
    assert.is(await ran({ "src/greet.ts": `${greet}\n` }), "ab");
    assert.is(await ran({ "test/b.test.ts": file("b") }), "b");
    assert.is(await ran({ "package.json": { name: "renamed", type: "module" } }), "ab");
  });
});

test("ending the command ends the processes of node:test files too", async () => {
  const project = sample({
    "test/a.test.ts": nodeFile(
      `console.log("HANGING", process.pid); await sleep(120_000);`,
      `import { setTimeout as sleep } from "node:timers/promises";`,
    ),
  });
  let pid = 0;
  await watching(project, ["test"], async (edit) => {
    pid = Number(/HANGING (\d+)/.exec(await edit({}, /HANGING \d+\n/))![1]);
  });
  const isAlive = () => {
    try {
      return process.kill(pid, 0);
    } catch {
      return false;
    }
  };
  for (const deadline = Date.now() + 60_000; isAlive(); await sleep(50)) assert.ok(Date.now() < deadline);
});

test.run();
