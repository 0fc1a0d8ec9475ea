import type ts from "typescript";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { Generated } from "../edit/index.js";
import type { Style } from "../edit/style.js";
import type { Folder } from "../plan/folders.js";
import type { Plan } from "../plan/index.js";
import type { Job } from "./job.js";
import { generateMock } from "./mock.js";
import { generateNormal, isDefaultExport } from "./normal.js";
import { generatePolicy } from "./policy.js";

export interface Bindings extends Generated {
  /** The new text of each policy and binding that gains members. */
  readonly texts: ReadonlyMap<string, string>;
  readonly notes: readonly Diagnostic[];
}

export function generateBindings(plan: Plan, style: Style): Bindings {
  const texts = new Map<string, string>();
  const notes: Diagnostic[] = [];
  const typesToExport = new Set<ts.Node>();
  const jobFor = (folder: Folder): Job => {
    const all = plan.members.filter((member) => member.folder === folder);
    const order = ["handle", "state", "api"];
    const members = all
      .filter(({ isNew }) => isNew)
      .sort(
        (a, b) =>
          order.indexOf(a.definition.kind) - order.indexOf(b.definition.kind) || a.name.localeCompare(b.name, "en"),
      );
    const handles = all.flatMap(({ name, definition }) =>
      definition.kind === "handle" ? { member: name, type: definition } : [],
    );
    return { plan, folder, style, members, handles, typesToExport };
  };
  const put = (path: string, text: string): void => {
    if (text !== plan.codebase.file(path)?.module.text) texts.set(path, text);
  };
  for (const folder of new Set(plan.members.map((member) => member.folder))) {
    const job = jobFor(folder);
    put(folder.pathOf("policy"), generatePolicy(job));
    if (job.members.length === 0) continue;
    put(folder.pathOf("normal"), generateNormal(job));
    // A policy that has done without a mock has a guard, which is as strict as a new mock would be.
    if (!folder.existing || plan.codebase.file(folder.pathOf("mock")))
      put(folder.pathOf("mock"), generateMock(job, notes));
  }
  return { texts, notes, typesToExport, isDefaultExport: (folder) => isDefaultExport(jobFor(folder)) };
}
