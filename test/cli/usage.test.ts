import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Progress } from "../../src/cli/progress.js";
import { fails, Project, root, succeeds } from "../support/project.js";
import { sample, sampleFiles } from "./sample.js";

const main = join(root, "dist/esm/src/cli/main.js");

test("every command has --help and --version", () => {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const project = new Project();
  const commands = [...succeeds(project.policybind("--help")).matchAll(/^ {2}(\w+) \[options\]/gm)].map(
    ([, name]) => name,
  );
  for (const name of ["init", "build", "test", "check", "show", "migrate"]) assert.ok(commands.includes(name));
  for (const name of commands) {
    assert.match(succeeds(project.policybind(name, "--help")), new RegExp(`Usage: policybind ${name}[^]*--version`));
    assert.is(succeeds(project.policybind(name, "--version")), `${version}\n`);
  }
});

test("wrong usage exits with 2", () => {
  const project = new Project();
  const ofBuild = [
    "",
    ".",
    "a --format amd",
    "a b --outfile c",
    "a --outfile b --outdir c",
    "a.ts a.js",
    "a --external **",
  ];
  for (const line of ["", "biuld", "show a b", ...ofBuild.map((rest) => `build ${rest}`)]) {
    const args = line.split(" ").filter(Boolean);
    assert.is(project.policybind(...args).status, 2, args.join(" "));
  }
});

test("show prints only code to standard output, and it runs", () => {
  const project = sample();
  const run = project.policybind("show", "src/greet.ts");
  assert.match(run.output, "host: normal");
  const shown = sample({ "src/greet.ts": succeeds(run), "bindings/host/normal.ts": "" });
  succeeds(shown.policybind("build", "src/main.ts"));
  assert.is(succeeds(shown.node("dist/main.js")), "hello 1\n");

  assert.match(succeeds(project.policybind("show", "src/greet.ts", "-p", "tsconfig.test.json")), "host/mock.js");
  assert.is(succeeds(project.policybind("show", "src/main.ts")), sampleFiles["src/main.ts"]);
  assert.match(fails(project.policybind("show", "src")), "PB4103");
});

test("colour is used only when asked for, and NO_COLOR wins", () => {
  const project = sample({ "src/main.ts": "let x = ;" });
  const script = `process.stderr.write = (text) => process.stdout.write(text);`;
  const hasColour = (env: NodeJS.ProcessEnv) =>
    project
      .run(process.execPath, [`--import=data:text/javascript,${script}`, main, "build", "src/main.ts"], env)
      .stdout.includes("\x1b[");
  assert.is(hasColour({ FORCE_COLOR: undefined, NO_COLOR: undefined }), false);
  assert.is(hasColour({ FORCE_COLOR: "1", NO_COLOR: undefined }), true);
  assert.is(hasColour({ FORCE_COLOR: "1", NO_COLOR: "1" }), false);
});

test("progress shows in a terminal, on one line that is then erased, and nowhere else", () => {
  const written = (isTTY: boolean) => {
    let text = "";
    const progress = new Progress({ isTTY, columns: 12, write: (more: string) => (text += more) } as never);
    progress.show("a\nlong line", 1, 2);
    progress.clear();
    return text;
  };
  process.env.TERM = "xterm";
  assert.is(written(true), "\r[1/2] a lon\x1b[K\r\x1b[K");
  assert.is(written(false), "");
});

test.run();
