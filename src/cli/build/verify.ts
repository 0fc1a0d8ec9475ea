import { readdirSync } from "node:fs";
import type { Metafile } from "esbuild";
import { createDiagnostic, tidyDiagnostics, type Diagnostic } from "../../source/diagnostic.js";
import type { Position } from "../../source/diagnostic.js";
import { absolutePath, folderOf, isInstalled, withoutExtension } from "../../source/paths.js";
import type { Configuration } from "../../hosts/cached-compiler.js";
import { escapeRegExp } from "../../hosts/shared/resolve.js";
import type { Bundle } from "../bundle/index.js";
import { catalogue } from "../catalogue.js";
import { findIn, shown, textOf } from "../locations.js";

/** Where the file lies in a copy of policybind, if it does: "src/testing/index", say. */
function placeInPolicybind(input: string): string | undefined {
  if (!/(?:^|\/)dist\/(?:esm|cjs)\//.test(input)) return undefined;
  const [, root, place] = /^(.*)\/dist\/(?:esm|cjs)\/(.*)\.js$/.exec(absolutePath(input)) ?? [];
  return root !== undefined && /"name":\s*"policybind"/.test(textOf(`${root}/package.json`)) ? place : undefined;
}

/** A stock Normal binding is production code like any other. It is there only if the user's own code needs it whole. */
const isForProduction = (place: string): boolean => /^bindings\/[^/]+\/normal$/.test(place);

async function isMock(input: string, project: string): Promise<boolean> {
  if (!/(?:^|\/)mock\.[cm]?[jt]sx?$/.test(input)) return false;
  const path = absolutePath(input);
  const folder = folderOf(path);
  const mayBePolicy = (name: string): boolean =>
    /\.[cm]?tsx?$/.test(name) && /\binterface\b[^{]*\bextends\b/.test(textOf(`${folder}/${name}`));
  if (!readdirSync(folder).some(mayBePolicy)) return false;
  // Anyone may call a module "mock". Only the compiler can tell whether this one is a policy's.
  const { Compiler, Analysis } = await import("../../compiler/inspect.js");
  return new Analysis(new Compiler({ project }).workspace, path, textOf(path)).isBesidePolicy(path);
}

interface Import {
  readonly importer: string;
  readonly specifier: string;
}

/** For each input and external, the import by which the entries reach it soonest. */
function firstImports({ inputs, outputs }: Metafile): Map<string, Import | undefined> {
  const entries = Object.values(outputs).flatMap(({ entryPoint }) => entryPoint ?? []);
  const reached = new Map<string, Import | undefined>(entries.map((entry) => [entry, undefined]));
  for (const importer of reached.keys()) {
    for (const { path, original } of inputs[importer]?.imports ?? []) {
      if (!reached.has(path)) reached.set(path, { importer, specifier: original ?? path });
    }
  }
  return reached;
}

const positionOf = ({ importer, specifier }: Import): Position =>
  findIn(absolutePath(importer), new RegExp(`(["'\`])${escapeRegExp(specifier)}\\1`));

/** Errors for every mock, and every part of policybind, that has bytes in the bundle or that it imports. */
export async function verifyProduction(
  { metafile, bindings }: Bundle,
  { projects }: Configuration,
): Promise<Diagnostic[]> {
  const project = projects[0]!.configPath;
  const outputs = Object.values(metafile.outputs);
  const present = outputs.flatMap(({ inputs }) => Object.keys(inputs).filter((one) => inputs[one]!.bytesInOutput > 0));
  const externals = outputs.flatMap(({ imports }) =>
    imports.filter(({ external }) => external).map(({ path }) => path),
  );
  const intruders = new Map<string, "mock" | "policybind">();
  for (const input of new Set(present)) {
    const place = placeInPolicybind(input);
    if (place === undefined ? await isMock(input, project) : /^bindings\/.*\/mock$/.test(place)) {
      intruders.set(input, "mock");
    } else if (place !== undefined && !isForProduction(place)) intruders.set(input, "policybind");
  }
  for (const name of externals) if (/^policybind(?:$|\/(?!\w+\/normal$))/.test(name)) intruders.set(name, "policybind");

  // A selected mock may leave no input behind, since members that only forward are inlined.
  const selected = new Set(bindings.flatMap(({ binding, file }) => (binding === "mock" && file ? [file] : [])));
  const governor = projects.find(({ hasEntry }) => hasEntry)!.configPath;
  const diagnostics = [...selected].map((file) =>
    createDiagnostic(catalogue.mockInProduction, findIn(governor, /"mock"/), {
      file: shown(file),
      advice: 'Select another binding, or set "mode": "test" if this is a test bundle.',
    }),
  );
  if (intruders.size === 0) return tidyDiagnostics(diagnostics);

  const reached = firstImports(metafile);
  const explained = new Set([...selected].map(withoutExtension));
  for (const [input, kind] of intruders) {
    const chain: Import[] = [];
    for (let link = reached.get(input); link; link = reached.get(link.importer)) chain.push(link);
    // What an intruder brings along goes away with it.
    if (chain.some(({ importer }) => intruders.has(importer))) continue;
    if (explained.has(withoutExtension(absolutePath(input)))) continue;
    const [culprit = { importer: input, specifier: input }, ...earlier] = chain.filter(
      ({ importer }) => placeInPolicybind(importer) === undefined,
    );
    const related = earlier.map((link) => ({ ...positionOf(link), message: "It is reached through this import." }));
    diagnostics.push(explain(kind, input, culprit, related));
  }
  return tidyDiagnostics(diagnostics);
}

function explain(kind: string, input: string, culprit: Import, related: Diagnostic["related"]): Diagnostic {
  const position = positionOf(culprit);
  const { specifier } = culprit;
  const removal = isInstalled(position.file)
    ? "This package is meant for tests: import it only from them."
    : "Import it only from tests, or use `import type`.";
  if (kind === "mock") {
    const file = specifier.startsWith("policybind/") ? specifier : shown(input);
    return createDiagnostic(catalogue.mockInProduction, position, { file, advice: removal }, related);
  }
  const advice =
    specifier === "policybind"
      ? "Call `policy<T>()` directly and only in TypeScript files, and do not export `policy` from an entry."
      : removal;
  return createDiagnostic(catalogue.policybindInProduction, position, { module: specifier, advice }, related);
}
