import { existsSync } from "node:fs";
import type { Draft } from "../draft.js";
import { isRecord } from "../edit/json-file.js";
import type { Tests } from "./tests.js";
import { Tsconfig } from "./tsconfig.js";

/**
 * Tests that were written against the real APIs stay on them. Where some policy is on its mock already, only the new
 * `policies` are selected.
 */
export function keepTestsReal(draft: Draft, tests: Tests, policies: readonly string[], hadPolicies: boolean): void {
  for (const path of tests.paths.filter((one) => existsSync(one) || draft.file(one).text !== "")) {
    const config = new Tsconfig(draft, path);
    const { json, entryKeys, project } = config;
    if (!entryKeys || project.settings?.binding === "normal") continue;
    if (!hadPolicies && json.get(...entryKeys, "binding") === undefined) {
      json.set([...entryKeys, "binding"], "normal");
      json.note('selects "normal", so that the tests stay on the real APIs');
    } else {
      const selected = json.get(...entryKeys, "select");
      const names = policies.filter((name) => !isRecord(selected) || !(name in selected));
      if (names.length === 0) continue;
      for (const name of names) json.set([...entryKeys, "select", name], "normal");
      json.note(`selects "normal" for ${names.join(", ")}, so that the tests stay on the real APIs`);
    }
    draft.notes.push("Existing tests stay on the real APIs. A new test can hand in a fake, or use rebind().");
  }
}
