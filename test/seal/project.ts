import { Project, tsconfig } from "../support/project.js";

const options = { lib: ["es2023", "esnext.disposable"], esModuleInterop: true, noImplicitAny: false };

/** The test configuration, with more keys in its policybind entry. */
export const testConfig = (entry: object = {}): object => ({
  ...tsconfig({ mode: "test", sealed: true, select: { audit: "normal", clock: "normal" }, ...entry }, options),
  extends: "./tsconfig.json",
  include: ["src", "bindings", "test"],
});

/** A project whose test/rules.ts holds what must be true of a sealed test. */
export const sealedProject = (project = new Project()): Project =>
  project
    .copy("test/seal/fixtures/project")
    .copy("test/seal/fixtures/packages", "node_modules")
    .write({
      "tsconfig.json": tsconfig({ select: { audit: ["normal", "quiet"] } }, options),
      "tsconfig.test.json": testConfig(),
    });
