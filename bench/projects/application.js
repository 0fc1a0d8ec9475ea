// An application of 100-line modules in folders of 20, and its twin as it would be written without policybind.
import { range, tsconfig } from "../support/project.js";
import { library, sections } from "./sections.js";

const nameOf = (n) => `area${Math.floor(n / 20)}/module${n}`;
const specifier = (from, to) =>
  Math.floor(from / 20) === Math.floor(to / 20) ? `./module${to}.js` : `../${nameOf(to)}.js`;

/** The same `count` sections for a module every time. */
function sectionsOf(n, count) {
  const names = Object.keys(sections);
  let state = n + 1;
  return range(count).map(() => {
    state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x9e3779b9) >>> 0;
    return names.splice((state >>> 8) % names.length, 1)[0];
  });
}

const spellings = {
  templates: {
    imports: [
      'import { policy } from "policybind";',
      'import type { Clock } from "policybind/clock";',
      'import type { Fs } from "policybind/fs";',
    ],
    both: "<T extends Fs & Clock>",
    fs: "<T extends Fs>",
    holder: "\n  const T = policy<T>();",
    on: "T.",
    now: "T.now()",
  },
  twin: {
    imports: ['import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";'],
    both: "",
    fs: "",
    holder: "",
    on: "",
    now: "Date.now()",
  },
};

/** The section that makes system calls. `earlier` is the number of another module that has one. */
const systemSection = (n, earlier, { both, fs, holder, on, now }) => `/** The file's text, if it is recent enough. */
export function readFresh${n}${both}(path: string, maxAge: number): string | undefined {${holder}
  if (!${on}existsSync(path)) return undefined;
  const age = ${now} - ${on}statSync(path).mtimeMs;
  return age <= maxAge ? ${on}readFileSync(path, "utf8") : undefined;
}

export function store${n}${fs}(path: string, text: string): void {${holder}
  ${on}writeFileSync(path, text);
}

export function refresh${n}${both}(path: string, make: () => string): string {
  const known = readFresh${n}(path, Infinity);
  if (known === undefined) store${earlier ?? n}(path, make());
  return known ?? make();
}

function system(seed: number): number {
  return refresh${n}("package.json", () => String(seed)).length;
}`;

function moduleText(n, every, spelling) {
  const hasSystem = n % every === 0;
  const names = sectionsOf(n, hasSystem ? 3 : 4);
  const parts = names.map((name) => sections[name](n));
  const used = [...new Set([n - 1, n >> 1])].filter((other) => other >= 0 && other < n && n % 20 !== 0);
  const earlier = hasSystem && n > 0 ? Math.floor(n / every / 2) * every : undefined;
  const imports = [
    ...(hasSystem ? spelling.imports : []),
    ...parts.flatMap(({ imports = {} }) =>
      Object.entries(imports).map(([file, clause]) => `import ${clause} from "../lib/${file}.js";`),
    ),
    ...used.map((other) => `import { weight${other} } from "${specifier(n, other)}";`),
    ...(earlier === undefined ? [] : [`import { store${earlier} } from "${specifier(n, earlier)}";`]),
  ];
  const terms = [
    ...[...names, ...(hasSystem ? ["system"] : [])].map((name) => `${name}(seed)`),
    ...used.map((other) => `weight${other}`),
  ];
  const blocks = [
    imports.join("\n"),
    `export const weight${n} = ${n % 13};`,
    ...parts.map(({ code }) => code),
    ...(hasSystem ? [systemSection(n, earlier, spelling)] : []),
    `export const run${n} = (seed: number): number => ${terms.join(" + ")};\n`,
  ];
  return blocks.join("\n\n");
}

/** One module in `every` makes system calls. The program prints a checksum of what all the modules compute. */
export function application({ modules, every, isTwin = false }) {
  const files = { "tsconfig.json": tsconfig(isTwin ? undefined : { mode: "production" }), ...library };
  const spelling = isTwin ? spellings.twin : spellings.templates;
  for (const n of range(modules)) files[`src/${nameOf(n)}.ts`] = moduleText(n, every, spelling);
  const areas = range(Math.ceil(modules / 20));
  for (const area of areas) {
    const members = range(Math.min(20, modules - area * 20)).map((offset) => area * 20 + offset);
    files[`src/area${area}/index.ts`] = [
      ...members.map((n) => `import { run${n} } from "./module${n}.js";`),
      `export const area${area} = [${members.map((n) => `run${n}`).join(", ")}];\n`,
    ].join("\n");
  }
  files["src/main.ts"] = [
    ...areas.map((area) => `import { area${area} } from "./area${area}/index.js";`),
    `const runs = [${areas.map((area) => `area${area}`).join(", ")}].flat();`,
    "console.log(runs.length, runs.reduce((hash, run, index) => (hash * 31 + run(index % 50)) % 1_000_003, 0));\n",
  ].join("\n");
  return files;
}
