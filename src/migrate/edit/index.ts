import { isBuiltin } from "node:module";
import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { memo } from "../../source/files.js";
import { importedBy, specifierOf } from "../../source/imports.js";
import { outermost } from "../../source/syntax.js";
import { identifiersIn } from "../names.js";
import type { Folder } from "../plan/folders.js";
import { sortFolders, type Plan } from "../plan/index.js";
import type { Member } from "../plan/members.js";
import { rewriteUses } from "./accesses.js";
import { commentsOn } from "./comments.js";
import type { Edits } from "./edits.js";
import { FileEditor } from "./file-editor.js";
import type { Moved } from "./holders.js";
import { insertAtTop } from "./imports.js";
import { removeLeftovers, type Alias } from "./leftovers.js";
import { quoted, type Style } from "./style.js";

/** What editing the sources needs to know of the generated files. */
export interface Generated {
  /** Types of the project's that the policies import, and that are not exported yet. */
  readonly typesToExport: ReadonlySet<ts.Node>;
  isDefaultExport(folder: Folder): boolean;
}

interface Work {
  readonly editor: FileEditor;
  readonly moved: Moved[];
  readonly aliases: Map<ts.Node, Alias>;
}

/** The edits that carry out a plan, by path. */
export function editSources(plan: Plan, style: Style, generated: Generated): Map<string, Edits> {
  const files = new Map<string, Work>();
  const workOn = (file: Analysis): Work =>
    memo(files, file.module.path, () => ({ editor: new FileEditor(plan, file, style), moved: [], aliases: new Map() }));

  for (const member of plan.members) collect(member, workOn);
  for (const { editor, moved } of files.values()) rewriteUses(editor, moved);
  for (const { file, node, target } of plan.found.references) {
    if (!plan.concessions.pinned.has(node)) continue;
    pin(workOn(file).editor, node, sortFolders(plan.templates.of(target)?.policies ?? []), generated);
  }
  for (const template of plan.templates.changed) workOn(template.file).editor.parameters.declare(template);
  for (const { editor, aliases } of files.values()) addImports(editor, removeLeftovers(editor, aliases));
  // After the imports, which may go in at the same place.
  for (const node of generated.typesToExport) {
    workOn(plan.codebase.file(node.getSourceFile().fileName)!).editor.edits.insert(node.getStart(), "export ");
  }
  return new Map([...files].map(([path, { editor }]) => [path, editor.edits]));
}

function collect({ name, folder, definition, uses }: Member, workOn: (file: Analysis) => Work): void {
  /** Imports that `node` names may be unused once it has gone. */
  const release = (file: Analysis, node: ts.Node): void => {
    const { ts, module } = file;
    for (const one of identifiersIn(ts, node)) {
      const [declaration] = module.scopes.find(one.text, one, "type");
      if (declaration && importedBy(ts, declaration))
        workOn(file).aliases.set(declaration, { folder, isForwarded: true });
    }
  };
  for (const use of uses) {
    const { moved, aliases } = workOn(use.file);
    moved.push({ use, folder, member: name });
    if (use.target.kind !== "api" || definition.kind !== "api") continue;
    const { origin } = use.target;
    const isForwarded = origin.root.module === definition.spelling.root.module;
    for (const alias of origin.aliases) aliases.set(alias, { folder, isForwarded });
  }
  if (definition.kind === "state") {
    const { removed, spans } = workOn(definition.file).editor;
    removed.add(definition.declaration);
    spans.set(definition.declaration, commentsOn(definition.file, definition.declaration));
    release(definition.file, definition.declaration);
  }
  for (const { file, node } of definition.kind === "handle" ? definition.references : []) {
    const { edits, imports, parameters, plan, replaced, style } = workOn(file).editor;
    const template = plan.templates.around(file, node, folder);
    const owner = template ? parameters.nameFor(template, folder) : imports.policy(folder);
    edits.replaceNode(node, `${imports.handle()}<${owner}, ${quoted(style, name)}>`);
    replaced.push(node);
    release(file, node);
  }
}

/** Names the normal binding for the policies with associated types, whose handles are opaque otherwise. */
function pin(editor: FileEditor, node: ts.Node, folders: readonly Folder[], generated: Generated): void {
  const { plan, imports, edits, file } = editor;
  const terms = folders.map((folder) => {
    if (!plan.members.some((one) => one.folder === folder && one.definition.kind === "handle"))
      return imports.policy(folder);
    const name = generated.isDefaultExport(folder) ? "default" : "*";
    return `typeof ${imports.name(folder.pathOf("normal"), name, ["Normal", `Normal${folder.typeName}`], true)}`;
  });
  if (terms.length > 0) edits.insert(outermost(file.ts, node).end, `<${terms.join(" & ")}>`);
}

/**
 * A policy's import takes the place of the one that it makes needless, so that modules load in the same order. That
 * does not matter for a built-in module, so there it joins the file's relative imports.
 */
function addImports(
  { file, edits, style, imports, preamble }: FileEditor,
  emptied: ReadonlyMap<ts.Node, Folder>,
): void {
  const { ts, module } = file;
  const relative = module.source.statements.find(
    (one) => ts.isImportDeclaration(one) && !emptied.has(one) && specifierOf(ts, one)!.startsWith("."),
  );
  const pending = imports.statements();
  const take = (module: string): string[] => {
    const lines = pending.get(module) ?? [];
    pending.delete(module);
    return lines;
  };
  for (const [statement, folder] of [...emptied].sort(([a], [b]) => a.pos - b.pos)) {
    const isElsewhere = relative !== undefined && isBuiltin(specifierOf(ts, statement) ?? "");
    const own = isElsewhere ? [] : take(folder.pathOf("policy"));
    if (own.length === 0) edits.remove(statement.getStart(), statement.end);
    else edits.replaceNode(statement, [...take("policybind"), ...own].join(style.newLine));
  }
  // Packages come first, unless that would put them between the file and its opening comment.
  const previous = relative && module.source.statements[module.source.statements.indexOf(relative) - 1];
  if (relative && (previous ? specifierOf(ts, previous) !== undefined : relative.getStart() === 0)) {
    const lineEnd = previous && edits.endOfLineAfter(previous.end);
    const at = lineEnd === undefined ? 0 : module.text.indexOf("\n", lineEnd) + 1;
    if (at > 0 || !previous) for (const line of take("policybind")) edits.insert(at, line + style.newLine);
  }
  const lines = [...pending.values()].flat();
  insertAtTop(file, edits, style, preamble.length > 0 ? [...lines, "", ...preamble] : lines);
}
