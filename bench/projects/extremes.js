// Programs that are large in one direction. Each prints its size, which it counts by calling every template.
import { range, tsconfig } from "../support/project.js";

const header = 'import { policy } from "policybind";\nimport type { Clock } from "policybind/clock";\n';
const one = "Math.sign(policy<T>().now())";

/** Each module's template hands its policy on to the next module's. */
export function chain(depth) {
  const files = {
    "tsconfig.json": tsconfig({}),
    "src/main.ts": 'import { step0 } from "./step0.js";\nconsole.log(step0());\n',
  };
  for (const n of range(depth)) {
    const isLast = n === depth - 1;
    files[`src/step${n}.ts`] = `${header}${isLast ? "" : `import { step${n + 1} } from "./step${n + 1}.js";\n`}
export function step${n}<T extends Clock>(): number {
  return ${one}${isLast ? "" : ` + step${n + 1}<T>()`};
}\n`;
  }
  return files;
}

/** A template in each module, all behind one file of `export *`, and a user of that file for every ten. */
export function barrel(exports) {
  const files = { "tsconfig.json": tsconfig({}) };
  const parts = range(exports);
  for (const n of parts) {
    files[`src/parts/part${n}.ts`] = `${header}\nexport const part${n} = <T extends Clock>(): number => ${one};\n`;
  }
  files["src/parts/index.ts"] = parts.map((n) => `export * from "./part${n}.js";\n`).join("");
  const users = range(exports / 10);
  for (const user of users) {
    const names = range(10).map((offset) => `part${user * 10 + offset}`);
    files[`src/users/user${user}.ts`] = `import type { Clock } from "policybind/clock";
import { ${names.join(", ")} } from "../parts/index.js";

export const user${user} = <T extends Clock>(): number => ${names.map((name) => `${name}<T>()`).join(" + ")};\n`;
  }
  files["src/main.ts"] = [
    ...users.map((user) => `import { user${user} } from "./users/user${user}.js";`),
    `console.log([${users.map((user) => `user${user}()`).join(", ")}].reduce((sum, count) => sum + count));\n`,
  ].join("\n");
  return files;
}
