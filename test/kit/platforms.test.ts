import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { verify, when } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, succeeds } from "../support/project.js";

test("the kit runs in a browser bundle, with none of Node's globals", async () => {
  const project = new Project({
    "main.js": `
      import { errno, mock, sweep, when, withFaults } from "policybind/testing";
      const m = mock();
      when(() => m.read("a")).returns("x");
      const failure = (action) => { try { action(); } catch (error) { return error; } };
      sweep({ binding: () => m, run: (b) => b.read("a") }).then(({ runs }) =>
        done([runs, failure(() => m.read("b")).message.includes('+ "b"'), failure(() => withFaults(m, { error: errno("ENOSPC") }).read("a")).code]), done);`,
  }).link();
  const [bundle] = buildSync({
    entryPoints: [project.path("main.js")],
    bundle: true,
    platform: "browser",
    write: false,
  }).outputFiles;
  const result = await new Promise((done) =>
    runInNewContext(bundle.text, { done, setTimeout, clearTimeout, TextEncoder, TextDecoder, URL }),
  );
  assert.is(JSON.stringify(result), '[1,true,"ENOSPC"]');
});

test("the CommonJS build needs no ES module, as under Jest", () => {
  const script = 'console.log(typeof require("policybind/testing").sweep)';
  assert.is(succeeds(new Project().link().node("--no-experimental-require-module", "-e", script)), "function\n");
});

test("a mock from the CommonJS build works with the ESM build", () => {
  const kit = createRequire(import.meta.filename)("policybind/testing");
  assert.is.not(kit.when, when);
  const store = kit.mock();
  when(() => store.read(kit.match.string())).returns("x");
  assert.is(store.read("a"), "x");
  verify(store);
});

test.run();
