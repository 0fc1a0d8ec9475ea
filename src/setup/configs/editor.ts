import { existsSync } from "node:fs";
import { isTypeScript, nameOf } from "../../source/paths.js";
import { isTestFile } from "../../source/test-files.js";
import type { Draft } from "../draft.js";
import { findConfigModule } from "../edit/config-module.js";
import { JsonFile } from "../edit/json-file.js";
import { isWithin } from "../layout.js";
import type { Survey } from "../survey.js";
import type { Production } from "./production.js";
import type { Tests } from "./tests.js";

/** An editor looks only for files called tsconfig.json, so a folder of tests that none covers gets one. */
export function setUpEditor(draft: Draft, survey: Survey, production: Production, tests: Tests): void {
  const { folder } = production.root;
  const usual = `${folder}/tsconfig.json`;
  const root = production.root.path === usual ? production.root.reread().withReferences(folder) : [];
  const isCovered = (place: string): boolean => {
    const files = survey.testFiles.filter((file) => isTypeScript(file) && isWithin(place, file));
    if (files.length > 0) return files.every((file) => root.some((config) => config.files.includes(file)));
    return root.some((config) => config.covers(place) && !config.exclude.includes(nameOf(place)));
  };
  // typescript-eslint rejects a file that is both in a project and listed as having none.
  const linter = findConfigModule(survey.folder, "eslint");
  const unowned = /allowDefaultProject:\s*\[[^\]]*/.exec(linter ? draft.file(linter).text : "")?.[0] ?? "";

  for (const place of survey.testFiles.length > 0 ? tests.places : [`${folder}/test`]) {
    const name = nameOf(place);
    // tsd reads its folder with options of its own.
    if (name === "test-d" || !isTestFile(`${name}/`) || unowned.includes(`${name}/`) || isCovered(place)) continue;
    if (existsSync(`${place}/tsconfig.json`) || (existsSync(place) && !draft.ts.sys.directoryExists(place))) continue;
    const json = new JsonFile(draft, `${place}/tsconfig.json`);
    json.set([], { extends: "../tsconfig.test.json" });
    json.note("gives editors the test configuration");
  }
}
