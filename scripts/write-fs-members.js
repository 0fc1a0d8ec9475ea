// Spells out the members of `Fs`, which bindings/fs/members.ts lists, where the compiler has to read them as text.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";

const folder = join(import.meta.dirname, "../bindings/fs");
const { code } = transformSync(readFileSync(join(folder, "members.ts"), "utf8"), { loader: "ts" });
const { pathCalls, pairedCalls, otherCalls, optionalCalls, optionalPromiseCalls } = await import(
  `data:text/javascript,${encodeURIComponent(code)}`
);

const wrapped = (words) => words.join(" ").replace(/(.{1,118})(?: (?![",])|$)/g, "  $1\n");
const union = (name, members) =>
  `// prettier-ignore\nexport type ${name} =\n${wrapped(members.map((member) => `|\0"${member}"`))
    .replaceAll("\0", " ")
    .trimEnd()};\n`;

const required = [...pairedCalls.flatMap((name) => [name, `${name}Sync`]), ...otherCalls];
const header = "// Written by scripts/write-fs-members.js from members.ts.\n";
const files = {
  "normal.ts": `${header}// prettier-ignore\nexport {\n${wrapped([...required, ...optionalCalls, "promises"].map((name) => `${name},`))}} from "node:fs";\n`,
  "names.ts": [
    header,
    union("Call", required),
    union("OptionalCall", optionalCalls),
    union("PromiseCall", pathCalls),
    union("OptionalPromiseCall", optionalPromiseCalls),
  ].join("\n"),
};

for (const [name, text] of Object.entries(files)) {
  if (!process.argv.includes("--check")) writeFileSync(join(folder, name), text);
  else if (readFileSync(join(folder, name), "utf8").replaceAll("\r", "") !== text) {
    console.error(`bindings/fs/${name} is out of date. Run node scripts/write-fs-members.js.`);
    process.exitCode = 1;
  }
}
