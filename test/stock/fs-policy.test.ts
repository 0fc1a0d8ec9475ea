import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, root, succeeds, tsconfig } from "../support/project.js";

test("the policy and its Normal binding are written from the one list", () => {
  succeeds(new Project().run(process.execPath, [join(root, "scripts/write-fs-members.js"), "--check"]));
});

test("the optional members can be used, left out of a binding, or declared again in a user's policy", () => {
  const project = new Project({
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig({ mode: "test" }, {}, { include: ["src", "bindings"] }),
    "bindings/watching/policy.ts": `
      import type * as fs from "node:fs";
      import type { Fs } from "policybind/fs";
      export interface Watching extends Fs { unwatchFile: typeof fs.unwatchFile }`,
    "bindings/watching/normal.ts": 'export { unwatchFile } from "node:fs";',
    "bindings/watching/mock.ts": 'export const unwatchFile = (_: unknown) => console.log("own");',
    "bindings/polling/policy.ts": `
      import type { Policy } from "policybind";
      export interface Polling extends Policy { watchFile: any }`,
    "bindings/polling/normal.ts": 'export { watchFile } from "node:fs";',
    "bindings/polling/mock.ts": 'export const watchFile = () => console.log("grouped");',
    "src/main.ts": `
      import { policy } from "policybind";
      import type { Fs } from "policybind/fs";
      import { fakeFs } from "policybind/fs/mock";
      import type { Polling } from "../bindings/polling/policy.js";
      import type { Watching } from "../bindings/watching/policy.js";
      const kinds = <T extends Fs>() => console.log(typeof policy<T>().watchFile, typeof policy<T>().promises.watch);
      const fs = fakeFs();
      const { watchFile, unwatchFile, promises: { watch, ...promises }, ...rest } = fs;
      const older = { ...rest, promises };
      kinds<typeof fs>();
      kinds<typeof older>();
      policy<Watching>().unwatchFile("a");
      policy<Fs & Polling>().watchFile();`,
  }).link();
  succeeds(project.tspc());
  assert.is(succeeds(project.node("out/src/main.js")), "function function\nundefined undefined\nown\ngrouped\n");
});

test.run();
