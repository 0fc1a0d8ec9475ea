import { relative } from "node:path";
import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { walk } from "../../source/syntax.js";
import { quoted } from "../edit/style.js";
import { runsAtImport } from "../find/owners.js";
import type { Member } from "../plan/members.js";
import { keyOf } from "../plan/spellings.js";
import { problem } from "../problems.js";
import { stateText, type Job } from "./job.js";
import { ModuleText } from "./module-text.js";
import { answersAtImport, pathInFake, stockFakeFor } from "./stock.js";

/** The mock is a function, so that each test can have its own fake and fresh state, and a default made with it. */
export function generateMock(job: Job, notes: Diagnostic[]): string {
  const { plan, folder, style, members } = job;
  const factory = `mock${folder.typeName}`;
  const text = new ModuleText(plan.codebase, folder.pathOf("mock"), style, [factory, "fake"]);
  text.exemptFromCoverage();
  const existing = text.file && findFactory(text.file, factory);
  if (text.file && !existing) {
    const names = members.map(({ name }) => `'${name}'`).join(", ");
    notes.push(problem("unextended", text.path, { members: names }));
    return text.toString();
  }
  // A fake deals in concrete types, and a policy with handles in opaque ones.
  const stock = job.handles.length === 0 ? stockFakeFor(folder.name) : undefined;
  const fake = existing ? existing.fake : stock && "fake";
  const starts = members.map((member) => ({ member, start: startOf(job, text, member, fake) }));
  const lines = starts.flatMap(({ member, start }) => (start === undefined ? [] : `${member.name}: ${start},`));
  for (const { member } of starts.filter(({ start }) => start === undefined)) {
    const use = member.uses.find(({ file, node }) => runsAtImport(file.ts, node));
    if (use) notes.push(problem("importTime", use.node, { api: use.api, mock: relative(".", text.path) }));
  }

  if (existing) text.extend(existing.literal, existing.literal.properties, lines, ",");
  else {
    const { imports } = text;
    const end = text.style.semicolon;
    const usesFake = lines.some((line) => line.includes(": fake."));
    const isAnnotated = plan.codebase.programs.options.isolatedDeclarations;
    const annotation = (type: string): string => (isAnnotated ? `: ${type}` : "");
    const maker = usesFake && imports.name(stock!.module, stock!.name, [stock!.name], false);
    const parameter = maker ? `fake${annotation(`ReturnType<typeof ${maker}>`)} = ${maker}()` : "";
    const handles = job.handles.map(({ member }) => `${member}: number`).join("; ");
    const types = imports.policy(folder) + (handles && `, { ${handles} }`);
    const result = imports.policy(folder) + (handles && ` & { ${handles} }`);
    const head = `\treturn ${imports.name("policybind/testing", "mock", ["mock"], false)}<${types}>({`;
    text.append([
      "/** A fresh binding for one test. A member that is not listed throws until the test says what it does. */",
      `export function ${factory}(${parameter})${annotation(result)} {`,
      ...(lines.length > 0 ? [head, ...lines.map((line) => `\t\t${line}`), `\t})${end}`] : [`${head}})${end}`]),
      "}",
    ]);
    text.append([`export default ${factory}()${isAnnotated ? ` as ${result}` : ""}${end}`]);
  }
  return text.toString();
}

function startOf(job: Job, text: ModuleText, member: Member, fake: string | undefined): string | undefined {
  const { name, definition, uses, folder } = member;
  if (definition.kind === "handle") return undefined;
  const form = job.plan.concessions.fakes.get(name);
  const typed = (value: string): string =>
    form === "cast" ? `${value} as unknown as ${text.imports.policy(folder)}[${quoted(text.style, name)}]` : value;
  if (definition.kind === "state") {
    const { initializer } = definition.declaration;
    return typed(initializer ? stateText(job, text, definition, initializer) : "undefined");
  }
  const api = keyOf(definition.source).replace(/@(?:window|self)$/, "");
  const path = pathInFake(api);
  if (fake && path && form !== "absent") return typed(`${fake}.${path}`);
  if (definition.properties && form === undefined) {
    const type = `${text.imports.policy(folder)}[${quoted(text.style, name)}]`;
    return `${text.imports.name("policybind/testing", "mock", ["mock"], false)}<${type}>()`;
  }
  const isNeeded = uses.some(({ file, node }) => runsAtImport(file.ts, node)) || api === "os.EOL";
  return isNeeded && form !== "cast" ? answersAtImport.get(api)?.replaceAll('"', text.style.quote) : undefined;
}

/** The object literal that an earlier run's function gives to `mock`, and the name of its fake. */
function findFactory(
  { ts, module }: Analysis,
  name: string,
): { literal: ts.ObjectLiteralExpression; fake?: string } | undefined {
  const [factory] = module.exports.get(name) ?? [];
  if (!factory || !ts.isFunctionDeclaration(factory)) return undefined;
  let literal: ts.ObjectLiteralExpression | undefined;
  walk(ts, factory, (node) => {
    const first = ts.isCallExpression(node) && node.expression.getText() === "mock" ? node.arguments[0] : undefined;
    if (first && ts.isObjectLiteralExpression(first)) literal ??= first;
  });
  const fake = factory.parameters.find(({ initializer }) => /^fake[A-Z]/.test(initializer?.getText() ?? ""));
  return literal && { literal, fake: fake?.name.getText() };
}
