// Node takes a third of a second to load TypeScript's one file, nearly all of it the checker, the emitter and the
// language service. This cuts out what the compiler calls: the parser, the tsconfig reader and module resolution.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { transform } from "esbuild";

const require = createRequire(import.meta.url);

// The services give nodes their methods, such as getStart. Their other files register themselves, and cannot be shaken.
const isKept = (file) =>
  /^src\/(?:compiler\/(?!_namespaces\/ts\.module|checker|transformer)|services\/(?:services|utilities)\.ts)/.test(file);

/** The names that the sources take from TypeScript. */
const namesUsedIn = (sources) => new Set(sources.join("\n").match(/(?<=\bts\s*\.)\w+/g));

/** The table of messages is a third of what is left, and as one object it cannot be shaken. */
function withoutUnusedMessages(code) {
  const used = new Set(code.match(/(?<=\bDiagnostics\.)\w+/g));
  return code.replace(/^ {2}(\w+): diag\(.*\),?\n/gm, (entry, name) => (used.has(name) ? entry : ""));
}

export async function bundleParser(users, outfile) {
  const text = readFileSync(require.resolve("typescript"), "utf8");
  const [head, ...parts] = text.split(/^\/\/ (?=src\/\S+\.ts$)/m);
  const [licence, helpers] = head.split(/^var ts = .*$/m);
  const locals = new Map([...parts[0].matchAll(/^ {2}(\w+): \(\) => (\w+)/gm)].map(([, name, local]) => [name, local]));
  const exported = [...namesUsedIn(users)].filter((name) => locals.has(name)).sort();
  const contents = [
    helpers,
    ...parts.filter(isKept).map((part) => `// ${part}`),
    `module.exports = { ${exported.map((name) => `${name}: ${locals.get(name)}`).join(", ")} };`,
  ];
  const { code } = await transform(contents.join("\n"), { format: "cjs", treeShaking: true, legalComments: "none" });
  const notice = `// Changed: this is only a part of TypeScript ${require("typescript/package.json").version}.\n`;
  const { code: compact } = await transform(withoutUnusedMessages(code), { minifyWhitespace: true, lineLimit: 200 });
  writeFileSync(outfile, licence + notice + compact);
  copyFileSync(require.resolve("typescript/LICENSE.txt"), `${outfile}.LICENSE.txt`);
}
