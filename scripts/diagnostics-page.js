// Writes docs/diagnostics.md from the catalogues. With --check, only says whether the page is current.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "esbuild";

const root = join(import.meta.dirname, "..");
const files = readdirSync(join(root, "src"), { recursive: true }).filter((file) => file.endsWith("catalogue.ts"));
const catalogues = await Promise.all(
  files.map(async (file) => {
    const { code } = await transform(readFileSync(join(root, "src", file), "utf8"), { loader: "ts" });
    return import(`data:text/javascript,${encodeURIComponent(code)}`);
  }),
);
const entries = catalogues
  .flatMap(({ catalogue }) => Object.values(catalogue))
  .sort((a, b) => a.code.localeCompare(b.code));

const repeated = entries.find(({ code }, index) => code === entries[index + 1]?.code);
if (repeated) throw new Error(`${repeated.code} is in the catalogues twice.`);

const areas = ["Configuration", "The language", "Bindings", "Commands and hosts", "check and init", "migrate"];
const cell = (text) =>
  text
    .split("`")
    .map((part, index) => (index % 2 ? part : part.replace(/[<*_]/g, "\\$&").replace(/\{(\w+)\}/g, "_$1_")))
    .join("`")
    .replaceAll("|", "\\|")
    .replaceAll("\n", " ");
const fixOf = ({ fix }) => (/^\{\w+\}$/.test(fix) ? "Depends on the case, and is given with the message." : cell(fix));
const row = (entry) =>
  `| ${entry.code}${entry.severity ? ` (${entry.severity})` : ""} | ${cell(entry.message)} | ${fixOf(entry)} |`;
const section = (title, index) =>
  [
    `## ${title}`,
    "",
    "| Code | Message | Fix |",
    "| --- | --- | --- |",
    ...entries.filter(({ code }) => code[2] === String(index + 1)).map(row),
  ].join("\n");

const page = `# Diagnostics

<!-- Written by scripts/diagnostics-page.js from the catalogue.ts files. -->

Every diagnostic has a code, which never changes its meaning, a position and a fix. Words in italics stand for details.
\`tspc\` puts "TS" before every code, so it shows PB2006 as \`TS992006: PB2006\`.

${areas.map(section).join("\n\n")}
`;

const path = join(root, "docs/diagnostics.md");
if (!process.argv.includes("--check")) writeFileSync(path, page);
else if (readFileSync(path, "utf8") !== page) {
  console.error("docs/diagnostics.md is out of date. Run: node scripts/diagnostics-page.js");
  process.exitCode = 1;
}
