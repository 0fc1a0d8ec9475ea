// One test suite, written once for each way of replacing the file system and the clock. Every module is a store whose
// entries expire, and has a file of tests. A dialect says how the module reaches the system and a test replaces it.
import { range } from "../support/project.js";

const moduleText = (n, { imports, parameter = "", holder = "", on = "", folder = "", now }) => `${imports}
import { parseEntry, type Entry } from "./entry.js";

const lifetime = ${1000 + n};
const pathOf = (key: string): string => \`${folder}/store${n}-\${encodeURIComponent(key)}.json\`;

export function save${parameter}(key: string, value: string): void {${holder}
  const entry: Entry<string> = { value, savedAt: ${now} };
  ${on}writeFileSync(pathOf(key), JSON.stringify(entry));
}

export function load${parameter}(key: string): string | undefined {${holder}
  const path = pathOf(key);
  if (!${on}existsSync(path)) return undefined;
  const entry = parseEntry<string>(${on}readFileSync(path, "utf8"));
  if (entry && ${now} - entry.savedAt < lifetime) return entry.value;
  ${on}unlinkSync(path);
  return undefined;
}

export function remember${parameter}(key: string, make: () => string): string {
  const known = load(key);
  if (known !== undefined) return known;
  const value = make();
  save(key, value);
  return value;
}
`;

const entryText = `export interface Entry<V> {
  readonly value: V;
  readonly savedAt: number;
}

export function parseEntry<V>(text: string): Entry<V> | undefined {
  try {
    return JSON.parse(text) as Entry<V>;
  } catch {
    return undefined;
  }
}
`;

/** The fake that every dialect uses, but those that bring a library's. */
const worldText = `export function createWorld() {
  const files = new Map<string, string>();
  let time = 0;
  return {
    existsSync: (path: string) => files.has(path),
    readFileSync: (path: string, _encoding: "utf8") => files.get(path)!,
    writeFileSync: (path: string, text: string) => void files.set(path, text),
    unlinkSync: (path: string) => void files.delete(path),
    now: () => time,
    advanceSync: (milliseconds: number) => void (time += milliseconds),
  };
}
`;

function testText(n, { head, setUp, argument = "", equal, tail = "" }, count, folder = "") {
  const test = (name, ...lines) => `test("${name}", async () => {\n  ${[setUp(n), ...lines].join("\n  ")}\n});\n`;
  const [save, load] = [`save${argument}("key", "kept");`, `load${argument}("key")`];
  const path = `"${folder}/store${n}-key.json"`;
  const kinds = [
    test("loads what was saved", save, equal(load, '"kept"'), equal(`world.existsSync(${path})`, "true")),
    test("forgets an old entry", save, `world.advanceSync(${1000 + n});`, equal(load, "undefined")),
    test(
      "removes a damaged entry",
      `world.writeFileSync(${path}, "{");`,
      equal(load, "undefined"),
      equal(`world.existsSync(${path})`, "false"),
    ),
    test(
      "makes a value once",
      equal(`remember${argument}("key", () => "first")`, '"first"'),
      equal(`remember${argument}("key", () => "second")`, '"first"'),
    ),
  ];
  const tests = range(count).map((at) => kinds[at % kinds.length].replace('", async', ` (${at})", async`));
  return [`${head(n)}\n`, ...tests, tail].join("\n");
}

export function suite(dialect, modules, testsPerModule) {
  const files = { "src/entry.ts": entryText, "test/world.ts": worldText, ...dialect.files };
  for (const n of range(modules)) {
    files[`src/store${n}.ts`] = moduleText(n, dialect.source);
    files[`test/store${n}.test.ts`] = testText(n, dialect.test, testsPerModule, dialect.source.folder);
  }
  return files;
}
