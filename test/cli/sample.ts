import { Project, tsconfig, type Files } from "../support/project.js";

export const testConfig = (entry: object = {}): object => ({
  extends: "./tsconfig.json",
  compilerOptions: { plugins: [{ transform: "policybind/transform", transformProgram: true, mode: "test", ...entry }] },
  include: ["src", "bindings", "test"],
});

export const policyText = (members: string): string =>
  `import type { Policy } from "policybind";\nexport interface Host extends Policy { ${members} }\n`;

/** A uvu file with one test. */
export const uvuFile = (body: string, imports = ""): string => `import { test } from "uvu";
import * as assert from "uvu/assert";
${imports}
test("it", async () => {
  ${body}
});
test.run();
`;

/** A node:test file with one test. */
export const nodeFile = (body: string, imports = ""): string => `import { test } from "node:test";
import assert from "node:assert/strict";
${imports}
test("it", async () => {
  ${body}
});
`;

export const importGreet = `import { greet } from "../src/greet.js";`;

/** It prints "hello 1" in production, and "hello MOCK" under test. */
export const sampleFiles: Files = {
  "package.json": { name: "sample", type: "module" },
  "tsconfig.json": tsconfig(),
  "tsconfig.test.json": testConfig(),
  "bindings/host/policy.ts": policyText("name: (seed: number) => unknown;"),
  "bindings/host/normal.ts": "export const name = (seed: number) => Math.floor(seed);\n",
  "bindings/host/mock.ts": `export const name = () => "MOCK";\n`,
  "src/greet.ts": `import { policy } from "policybind";
import type { Host } from "../bindings/host/policy.js";

export function greet<T extends Host>(): string {
  return \`hello \${policy<T>().name(1.5)}\`;
}
`,
  "src/main.ts": `import { greet } from "./greet.js";\nconsole.log(greet());\n`,
};

export const sample = (files: Files = {}): Project => new Project({ ...sampleFiles, ...files }).link("uvu");
