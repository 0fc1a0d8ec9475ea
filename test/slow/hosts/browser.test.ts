// Needs Chromium: `chromium` on PATH, or its path in CHROMIUM.
import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, succeeds, type Project } from "../../support/project.js";
import { appIn, installed, mocked, production } from "./support/app.js";
import { configure, tool } from "./support/hosts.js";
import { eventually, followsDoubleSave, followsEdits, followsSlowSave, whileRunning } from "./support/watching.js";

const executablePath =
  process.env.CHROMIUM ??
  process.env
    .PATH!.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
assert.ok(executablePath, "Install Chromium, or set CHROMIUM to its path.");

const tools = installed("vite@8.4.4", "playwright-core@1.66.1");
const { chromium } = createRequire(tools.path("package.json"))("playwright-core");
// These keep it off the network.
const args = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
let browser;
test.before(async () => void (browser = await chromium.launch({ executablePath, args })));
test.after(() => browser.close());

const pageApp = () => appIn(tools, { "public/ping.txt": "pong" }).copy("test/slow/hosts/fixtures/page");

/** Opens what `vite <command>` serves. `work` can read what the page shows, and all that it and the server have said. */
function visit(app: Project, command: string, work: (shown: () => Promise<any>, log: () => string) => Promise<void>) {
  return whileRunning(app, ["vite", command, "--host", "127.0.0.1", "--port", "0"], async (output) => {
    const address = () => /http:\/\/127\.0\.0\.1:\d+\//.exec(output())?.[0];
    await eventually(() => address() !== undefined, true, output);
    const page = await browser.newPage();
    let errors = "";
    page.on("pageerror", (error) => (errors += `${error.stack}\n`));
    await page.goto(address());
    // Reading fails while the page reloads.
    const shown = () =>
      page
        .textContent("output")
        .then(JSON.parse)
        .catch(() => undefined);
    await work(shown, () => output() + errors).finally(() => page.close());
  });
}

const thrice = (value) => [value, value, value];
const real = { fetched: thrice("pong"), ticking: thrice(true) };

test("a production build runs in the browser, and NODE_ENV meets Vite's define", async () => {
  const app = pageApp();
  configure(app, "Vite", "tsconfig.json");
  succeeds(tool(app, "vite", ["build"]));
  const scripts = readdirSync(app.path("dist/assets")).map((file) => app.read(`dist/assets/${file}`));
  assert.not.match(scripts.join(), /MOCK|NOT-PRODUCTION|NODE_ENV|policybind/);
  const expected = {
    results: production,
    web: real,
    environment: "production",
    inWorker: "meter",
    stock: thrice("pong"),
    stockTicking: true,
    stockEnvironment: "production",
  };
  await visit(app, "preview", (shown, log) => eventually(shown, expected, log));
});

test("a test build runs in the browser, with mocks, fakes and the real bindings", async () => {
  const app = pageApp();
  configure(app.write({ "src/more.ts": app.read("src/more-in-test.ts") }), "Vite", "tsconfig.test.json");
  succeeds(tool(app, "vite", ["build"]));
  const expected = {
    results: mocked,
    web: { fetched: thrice("MOCK"), ticking: thrice(false) },
    environment: "NOT-PRODUCTION MOCK",
    inWorker: "MOCK meter",
    real,
    stock: thrice("pong"),
    given: thrice("fake"),
    rebound: thrice("fake"),
  };
  await visit(app, "preview", (shown, log) => eventually(shown, expected, log));
});

function develop(follows: typeof followsSlowSave, adapt?: (config: string) => string) {
  const app = pageApp().write({
    "src/page.ts": `import { results } from "./results.js";\ndocument.querySelector("output")!.textContent = JSON.stringify(results());`,
  });
  configure(app, "Vite", "tsconfig.json", adapt);
  return visit(app, "dev", (shown, log) => follows(app, shown, log));
}

test("the development server updates the page after each edit, and recovers from an error", () =>
  develop(followsEdits));

test("the development server is not left with a half-saved file", () => develop(followsSlowSave));

test("the development server updates the page when a formatter saves again before the update is sent", () => {
  const delaysUpdates = `{ name: "slow", watchChange: () => new Promise((resolve) => setTimeout(resolve, 1500)) }`;
  return develop(followsDoubleSave, (config) => config.replace("plugins: [", `plugins: [${delaysUpdates}, `));
});

test("a policy argument in a component's script is an error", () => {
  const app = pageApp().write({
    "src/page.ts": `import "./App.vue";`,
    "src/App.vue": `<template />\n<script setup lang="ts">\nimport type * as Normal from "../bindings/meter/normal.js";\nimport { measure } from "./measure.js";\nmeasure<typeof Normal>();\n</script>`,
  });
  configure(app, "Vite", "tsconfig.test.json");
  assert.match(fails(tool(app, "vite", ["build"])), "App.vue:2:1 - error PB4202");
});

test.run();
