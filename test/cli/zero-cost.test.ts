import { buildSync } from "esbuild";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, succeeds, tsconfig } from "../support/project.js";
import { pairs } from "./pairs.js";

/** The code with its own names numbered by first use, and its imports sorted. Globals and properties keep their names. */
function canonical(code: string): string {
  const source = ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest, true);
  const host = { ...ts.createCompilerHost({}), getSourceFile: () => source };
  const checker = ts
    .createProgram(["bundle.js"], { allowJs: true, noLib: true, noResolve: true, types: [] }, host)
    .getTypeChecker();
  const { Variable, Function, Class, Alias } = ts.SymbolFlags;
  const numbers = new Map<ts.Symbol, number>();
  const print = (node: ts.Node): string => {
    if (!ts.isIdentifier(node) && !ts.isPrivateIdentifier(node)) {
      const parts = node.getChildren().map(print);
      const isImportList = node.kind === ts.SyntaxKind.SyntaxList && ts.isNamedImports(node.parent);
      return parts.length > 0 ? (isImportList ? parts.sort() : parts).join(" ") : node.getText();
    }
    const { parent } = node;
    if (ts.isExportSpecifier(parent) && parent.name === node) return node.text;
    const symbol = ts.isExportSpecifier(parent)
      ? checker.getExportSpecifierLocalTargetSymbol(parent)
      : checker.getSymbolAtLocation(node);
    const isOwn =
      symbol?.declarations?.length &&
      (ts.isPrivateIdentifier(node) || symbol.flags & (Variable | Function | Class | Alias));
    if (!isOwn || (ts.isImportSpecifier(parent) && parent.propertyName === node)) return node.text;
    if (!numbers.has(symbol)) numbers.set(symbol, numbers.size);
    return `$${numbers.get(symbol)}`;
  };
  const body = source.statements.filter((one) => !ts.isImportDeclaration(one)).map(print);
  return [...source.statements.filter(ts.isImportDeclaration).map(print).sort(), ...body].join("\n");
}

const project = new Project({ "package.json": { type: "module" }, "tsconfig.json": tsconfig() }).link();
for (const [name, { members, normal, bound, twin }] of Object.entries(pairs)) {
  project.write({
    [`src/${name}/p/policy.ts`]: `import type { Handle, Policy } from "policybind";\nexport interface P extends Policy { ${members} }`,
    [`src/${name}/p/normal.ts`]: normal,
    [`src/${name}/main.ts`]: `import { policy } from "policybind";\nimport type { P } from "./p/policy.js";\n${bound}`,
    [`twins/${name}/main.ts`]: twin,
  });
}
const entries = (folder: string) => Object.keys(pairs).map((name) => `${folder}/${name}/main.ts`);
succeeds(project.policybind("build", ...entries("src"), "--minify", "--outdir", "ours"));
buildSync({
  absWorkingDir: project.folder,
  entryPoints: entries("twins"),
  outdir: "theirs",
  bundle: true,
  minify: true,
  format: "esm",
  platform: "node",
});

test("the comparison ignores names and import order, and nothing else", () => {
  const code = canonical(`import{a as x,b as y}from"m";import z from"n";let f=p=>x(y,z,p).q;export{f as g};`);
  assert.is(
    canonical(
      `import c from"n";import{b,a as d}from"m";let e=r=>d(b,c,r).q;export{e as g};`.replace("{b,", "{b as b,"),
    ),
    code,
  );
  assert.is.not(canonical(`import{a as x,b as y}from"m";import z from"n";let f=p=>y(x,z,p).q;export{f as g};`), code);
  assert.is.not(canonical(`import{a as x,b as y}from"m";import z from"n";let f=p=>x(y,z,p).r;export{f as g};`), code);
  assert.is.not(canonical("Date.now();"), canonical("Math.now();"));
});

for (const name of Object.keys(pairs)) {
  test(`${name}: the bundle is its twin's`, () => {
    const [ours, theirs] = [`ours/${name}/main.js`, `theirs/${name}/main.js`];
    assert.is(canonical(project.read(ours)), canonical(project.read(theirs)));
    assert.is(project.read(ours).length, project.read(theirs).length);
    assert.is(succeeds(project.node(ours)), succeeds(project.node(theirs)));
  });
}

test.run();
