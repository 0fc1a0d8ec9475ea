// A program whose JavaScript depends on files that no bundler loads.
import { tsconfig, type Files } from "./project.js";

export const typedFiles: Files = {
  "tsconfig.json": tsconfig({}, { experimentalDecorators: true, emitDecoratorMetadata: true }),
  "src/id.ts": "export type Id = string;",
  "src/types.ts": `export type { Id } from "./id.js";`,
  "src/globals.d.ts": "declare const enum Level { Low = 1 }",
  "src/main.ts": `import type { Id } from "./types.js";
    const metadata = (_: string, type: Function) => () => console.log(type.name, Level.Low);
    Object.assign(Reflect, { metadata });
    class User { @((() => {}) as PropertyDecorator) id!: Id }
    new User();`,
};

/** Each edit, and what the program then prints. */
export const typeEdits: [Files, string][] = [
  [{}, "String 1\n"],
  [{ "src/id.ts": "export type Id = number;" }, "Number 1\n"],
  [{ "src/globals.d.ts": "declare const enum Level { Low = 2 }" }, "Number 2\n"],
];
