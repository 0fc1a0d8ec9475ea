import { rmSync } from "node:fs";
import type { Project, Run } from "../../../support/project.js";
import { recipe } from "./app.js";

/** Builds a project's src/main.ts with `tsconfig` by the documented recipe, and runs it. */
export interface Host {
  readonly name: string;
  /** The file that a bundler writes. */
  readonly bundle?: string;
  run(project: Project, tsconfig: string): Run;
}

export const tool = (project: Project, command: string, args: string[] = [], env: NodeJS.ProcessEnv = {}): Run =>
  project.run(project.path(`node_modules/.bin/${command}`), args, { ...environment(project), ...env });

export const environment = (project: Project) => ({
  PATH: `${project.path("node_modules/.bin")}:${process.env.PATH}`,
  NO_COLOR: "1",
});

export const node = (project: Project, args: string[], env: NodeJS.ProcessEnv = {}): Run =>
  project.run("node", args, { ...environment(project), ...env });

/** Writes a recipe's files, naming `tsconfig` unless it is what the recipe has or defaults to. */
export function configure(project: Project, heading: string, tsconfig: string, adapt = (text: string) => text): void {
  const isDefault = tsconfig === (/Vitest|Jest/.test(heading) ? "tsconfig.test.json" : "tsconfig.json");
  const option = `{ project: "${tsconfig}" }`;
  for (const [file, text] of Object.entries(recipe(heading))) {
    const named = text
      .replace(/policybind\(.*?\)/, `policybind(${option})`)
      .replace('$": "policybind/jest"', () => `$": ["policybind/jest", ${option}]`);
    project.write({ [file]: adapt(isDefault ? text : named) });
  }
}

function bundler(name: string, bundle: string, build: (project: Project, tsconfig: string) => Run): Host {
  return {
    name,
    bundle,
    run(project, tsconfig) {
      rmSync(project.path("dist"), { recursive: true, force: true });
      const built = build(project, tsconfig);
      return built.status === 0 ? node(project, ["--enable-source-maps", bundle]) : built;
    },
  };
}

export const byRecipe = (
  heading: string,
  [command, ...args]: string[],
  bundle = "dist/main.js",
  adapt?,
  name = heading,
) =>
  bundler(name, bundle, (project, tsconfig) => {
    configure(project, heading, tsconfig, adapt);
    return command === "node" ? node(project, args) : tool(project, command, args);
  });

export const vite = byRecipe("Vite", ["vite", "build", "--ssr", "src/main.ts", "--sourcemap"]);
export const rollup = byRecipe("Rollup", ["rollup", "-c"]);
export const rolldown = byRecipe("Rolldown", ["rolldown", "-c"]);
export const esbuild = byRecipe("esbuild", ["node", "build.mjs"]);
export const webpack = byRecipe("webpack", ["webpack", "--no-optimization-minimize"], "dist/main.cjs");

export const build = bundler("policybind build", "dist/main.js", (project, tsconfig) =>
  tool(project, "policybind", ["build", "src/main.ts", "-p", tsconfig, "--outdir", "dist", "--sourcemap"]),
);

export const tspc: Host = {
  name: "tspc",
  run(project, tsconfig) {
    const built = tool(project, "tspc", ["-p", tsconfig, "--sourceMap", "--incremental"]);
    const main = `${tsconfig === "tsconfig.test.json" ? "build" : "dist"}/src/main.js`;
    return built.status === 0 ? node(project, ["--enable-source-maps", main]) : built;
  },
};

export const loader = (...imports: string[]): Host => ({
  name: `node --import ${imports.join(" --import ")}`,
  run: (project, tsconfig) =>
    node(
      project,
      [...imports.flatMap((one) => ["--import", one]), "src/main.ts"],
      tsconfig === "tsconfig.json" ? {} : { POLICYBIND_PROJECT: tsconfig },
    ),
});

export const runsMain = { "test/main.test.ts": `import "../src/main.js";\ntest("main ran", () => {});\n` };

export const vitest = (...flags: string[]): Host => ({
  name: "Vitest",
  run(project, tsconfig) {
    configure(project.write(runsMain), "Vitest", tsconfig);
    return tool(project, "vitest", ["run", "--globals", "--disable-console-intercept", ...flags]);
  },
});

export const jest = (format: "CommonJS" | "ES modules"): Host => ({
  name: `Jest with ${format}`,
  run(project, tsconfig) {
    const isEsm = format === "ES modules";
    configure(project.write(runsMain), "Jest", tsconfig, (text) =>
      isEsm ? text.replace("{", '{ extensionsToTreatAsEsm: [".ts"],') : text,
    );
    const env = isEsm ? { NODE_OPTIONS: "--experimental-vm-modules" } : {};
    return tool(project, "jest", ["--cacheDirectory", project.path(".jest")], env);
  },
});
