import { docFiles } from "../../support/docs.js";
import { install, tarball } from "../../support/install.js";
import { Project, type Files } from "../../support/project.js";

export const recipe = (heading: string) => docFiles("docs/frameworks.md", heading);

export const installed = (files: Files, ...packages: string[]): Project =>
  install(new Project(files), tarball(), "@types/node@20", ...packages);

/** A policy of the project's own, and a template. `extension` is what relative imports end in. */
export const greeting = (extension = ".js"): Files => ({
  "bindings/place/policy.ts": `import type { Policy } from "policybind";
    export interface Place extends Policy { name: () => string }`,
  "bindings/place/normal.ts": `export const name = (): string => ["real", "place"].join("-");`,
  "bindings/place/mock.ts": `export const name = (): string => "mock-place";`,
  "src/greet.ts": `import { policy } from "policybind";
    import type { Place } from "../bindings/place/policy${extension}";
    export function greet<T extends Place>(who: string): string { return who + "@" + policy<T>().name(); }`,
});
