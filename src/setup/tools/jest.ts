import { existsSync } from "node:fs";
import { posix } from "node:path";
import { folderOf } from "../../source/paths.js";
import { Tsconfig } from "../configs/tsconfig.js";
import { ConfigModule, findConfigModule, type Addition } from "../edit/config-module.js";
import { isRecord, JsonFile } from "../edit/json-file.js";
import { needsEdit, projectFrom, type Verdict, type Wire, type Wiring } from "./wiring.js";

const typeScriptFiles = String.raw`\.[cm]?tsx?$`;
const entry = "policybind/jest";
const seal = "policybind/seal";
// Jest takes the first pattern that matches.
const note = `TypeScript files go through ${entry}, ahead of any other transformer`;
/** For a project with a resolver of its own. TypeScript's imports say ./a.js for a.ts. */
const mapping = [String.raw`^(\.\.?/.*)\.([cm]?)js$`, ["$1.$2js", "$1.$2ts", "$1.tsx"]] as const;
/** Jest's default, which a `transform` replaces. */
const babel = [String.raw`\.jsx?$`, "babel-jest"] as const;

const projectFor = ({ tests }: Wiring, path: string, rootDir: unknown): string | undefined =>
  projectFrom(
    posix.join(folderOf(path), typeof rootDir === "string" ? rootDir : ".").replace(/\/$/, ""),
    tests.path,
    "tsconfig.test.json",
  );

const isSealed = ({ draft, tests }: Wiring): boolean =>
  new Tsconfig(draft, tests.path).project.settings?.sealed === true;

function editModule(wiring: Wiring, path: string): Verdict {
  const { ts } = wiring.draft;
  const outer = new ConfigModule(wiring.draft, path);
  const hasProjects = outer.valuesAt("projects").length > 0;
  const module = hasProjects
    ? new ConfigModule(wiring.draft, path, (parsed) => outer.valuesAt("projects", parsed))
    : outer;
  const quote = (text: string): string => module.quote(text);
  const has = (key: string): boolean =>
    new RegExp(`\\b${key}\\b["']?\\s*[:,]`).test(module.file.text.replace(/^\s*\/\/.*/gm, ""));
  const [rootDir] = module.valuesAt("rootDir");
  const project = projectFor(wiring, path, rootDir && ts.isStringLiteralLike(rootDir) ? rootDir.text : undefined);
  const pattern = module.file.text.includes(quote(typeScriptFiles)) ? `(${typeScriptFiles})` : typeScriptFiles;
  const item = `${quote(pattern)}: ${project ? `[${quote(entry)}, { project: ${quote(project)} }]` : quote(entry)}`;
  const keepsBabel = !has("transform") && !has("preset") && !module.file.text.includes("...");
  const additions: (Addition | false)[] = [
    { key: "transform", kind: "object", item },
    keepsBabel && { key: "transform", kind: "object", item: babel.map(quote).join(": "), place: "last" },
    has("resolver")
      ? {
          key: "moduleNameMapper",
          kind: "object",
          item: `${quote(mapping[0])}: [${mapping[1].map(quote).join(", ")}]`,
          place: "last",
        }
      : { key: "resolver", kind: "value", item: quote(entry) },
    isSealed(wiring) && { key: "setupFiles", kind: "array", item: quote(seal) },
  ];
  if (module.add(...additions.filter((one) => one !== false))) {
    module.file.notes.push(note);
    return { binds: "test" };
  }
  const sealing = isSealed(wiring) ? `, ${quote(seal)} first in 'setupFiles'` : "";
  const advice = `Put ${item} first in 'transform'${sealing}, and set 'resolver' to ${quote(entry)}.`;
  outer.askUser("Jest", advice);
  return needsEdit("runs", wiring, path, advice);
}

function editJson(wiring: Wiring, json: JsonFile, at: readonly string[]): Verdict {
  const get = (...keys: string[]): unknown => json.get(...at, ...keys);
  const projects = get("projects");
  if (Array.isArray(projects)) {
    const verdicts = projects.map(
      (one, index) => isRecord(one) && editJson(wiring, json, [...at, "projects", String(index)]),
    );
    const advice = "Run `policybind init` in each of Jest's projects.";
    return verdicts.every(Boolean) ? { binds: "test" } : needsEdit("runs", wiring, json.path, advice);
  }
  const keepsBabel = get("transform") === undefined && get("preset") === undefined;
  const project = projectFor(wiring, json.path, get("rootDir"));
  const pattern = get("transform", typeScriptFiles) ? `(${typeScriptFiles})` : typeScriptFiles;
  json.set([...at, "transform", pattern], project ? [entry, { project }] : entry, "first");
  if (keepsBabel) json.set([...at, "transform", babel[0]], babel[1]);
  if (get("resolver") === undefined) json.set([...at, "resolver"], entry);
  else json.set([...at, "moduleNameMapper", mapping[0]], mapping[1]);
  if (isSealed(wiring)) json.append([...at, "setupFiles"], [seal], [], "first");
  json.note(note);
  return { binds: "test" };
}

/** `named` is the configuration that the command line gives. */
export function setUpJest(wiring: Wiring, folder: string, named?: string): Verdict {
  const { draft, survey } = wiring;
  const separate = [`${folder}/jest.config.json`].find((one) => existsSync(one));
  const path = named ?? findConfigModule(folder, "jest") ?? separate ?? survey.manifest.path;
  if (draft.file(path).text.includes(entry)) return { binds: "test" };
  if (named && !existsSync(named)) return undefined;
  if (!path.endsWith(".json")) return editModule(wiring, path);
  const json = new JsonFile(draft, path);
  return json.validate() ? editJson(wiring, json, path.endsWith("/package.json") ? ["jest"] : []) : undefined;
}

export const wireJest: Wire = (step, wiring) => setUpJest(wiring, step.folder, step.pathOf("-c", "--config"));
