// tsup and tsdown take folders and patterns as entries, and would publish the policies and mocks among them.
import { walk } from "../../source/syntax.js";
import type { ConfigModule } from "../edit/config-module.js";
import { JsonFile } from "../edit/json-file.js";
import { isWithin } from "../layout.js";
import { resolveFrom, type Step } from "../scripts/step.js";
import type { Wiring } from "./wiring.js";

export function keepBindingsOut(wiring: Wiring, tool: string, module: ConfigModule, step: Step): void {
  const { draft, survey, production } = wiring;
  const own = new JsonFile(draft, `${step.folder}/${tool}.config.json`);
  const settings = module.file.text + JSON.stringify(own.exists ? own.get() : survey.manifest.get(tool));
  // Without bundling, the output imports a binding that was not inlined.
  const isBundled = !/\bbundle"?:\s*false/.test(settings) && !step.has("--no-bundle");
  const unwanted = `${survey.relative(production.bindingsFolder)}/${isBundled ? "**" : "*/{mock,policy}.ts"}`;
  const negation = `!${unwanted}`;
  const note = `takes no entries from ${unwanted}`;
  const reaches = (entry: unknown): boolean =>
    typeof entry === "string" &&
    /^[\w.]/.test(entry) &&
    isWithin(resolveFrom(step.folder, entry.replace(/\/\*\*(?:\/\*(?:\.[^.]+)?)?$/, "")), production.bindingsFolder);
  const needs = (entries: readonly unknown[]): boolean => entries.some(reaches) && !entries.includes(negation);

  const flag = step.args.findIndex((arg) => arg.startsWith("-"));
  const named = flag < 0 ? step.args : step.args.slice(0, flag);
  if (needs(named)) step.insert(named.length, `"${negation}"`, note);

  for (const key of ["entry", "entryPoints"]) {
    const [json, keys] = own.exists ? [own, [key]] : [survey.manifest, [tool, key]];
    const listed = json.get(...keys);
    if (needs([listed].flat())) {
      json.append(keys, [negation], [listed]);
      json.note(note);
    }
    const texts: string[] = [];
    const values = module.valuesAt(key);
    for (const value of values)
      walk(draft.ts, value, (node) => void (draft.ts.isStringLiteralLike(node) && texts.push(node.text)));
    const areLists = values.every((value) => !draft.ts.isObjectLiteralExpression(value));
    const addition = { key, kind: "array", item: module.quote(negation), place: "last" } as const;
    if (needs(texts) && areLists && module.add(addition)) module.file.notes.push(note);
  }
}
