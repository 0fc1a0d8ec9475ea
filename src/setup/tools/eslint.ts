import { existsSync } from "node:fs";
import type ts from "typescript";
import { mockPatterns } from "../configs/bindings-folder.js";
import { ConfigModule, findConfigModule } from "../edit/config-module.js";
import { lineEndOf, withItem } from "../edit/literals.js";
import { exportedBy, valueOf } from "../edit/objects.js";
import type { Wiring } from "./wiring.js";

const entry = "policybind/eslint";
const usesTypes = (text: string): boolean => /\bprojectService\b|\bproject["']?\s*:/.test(text);

/** The new files that belong to no tsconfig.json, which a linter that uses types refuses to read. */
function strays({ draft, survey, production }: Wiring): string[] {
  const [config] = production.members;
  const mocks = mockPatterns(config!, production.bindingsFolder).map((one) =>
    survey.relative(`${config!.folder}/${one}`),
  );
  const created = draft.changes.filter(({ path, oldText }) => oldText === undefined && /\.m[jt]s$/.test(path));
  return [...mocks, ...created.map(({ path }) => survey.relative(path))];
}

/** Adds to the end of a flat configuration: an array, or the arguments of a helper that makes one. */
function append({ draft: { ts } }: Wiring, module: ConfigModule, item: string): boolean {
  const parsed = module.parse();
  const [exported] = exportedBy(ts, parsed);
  let list = exported && valueOf(ts, parsed, exported as ts.Expression);
  const isHelper = list && ts.isCallExpression(list) && /^defineConfig$|\.config$/.test(list.expression.getText());
  const only = list && ts.isCallExpression(list) && list.arguments.length === 1 ? list.arguments[0] : undefined;
  if (isHelper && only && ts.isArrayLiteralExpression(only)) list = only;
  if (list && ts.isArrayLiteralExpression(list)) module.file.text = withItem(parsed.source, list, item, "last");
  else if (list && isHelper) module.file.text = withItem(parsed.source, list as ts.CallExpression, item, "last");
  else return false;
  return true;
}

function ignoreInLegacy(wiring: Wiring): void {
  const { draft, survey } = wiring;
  const configs = ["", ".js", ".cjs", ".json", ".yml", ".yaml"].map(
    (extension) => `${survey.folder}/.eslintrc${extension}`,
  );
  if (!configs.some((path) => existsSync(path) && usesTypes(draft.file(path).text))) return;
  const file = draft.file(`${survey.folder}/.eslintignore`);
  const missing = strays(wiring).filter((pattern) => !file.text.includes(pattern));
  const lineEnd = lineEndOf(file.text);
  if (missing.length === 0) return;
  file.text += (/[^\r\n]$/.test(file.text) ? lineEnd : "") + missing.map((pattern) => pattern + lineEnd).join("");
  file.notes.push(`ignores ${missing.join(", ")}, which tsconfig.json does not have`);
}

export function setUpEslint(wiring: Wiring): void {
  const { draft, survey } = wiring;
  const path = findConfigModule(survey.folder, "eslint");
  if (!path) return ignoreInLegacy(wiring);
  const module = new ConfigModule(draft, path);
  const { file } = module;
  if (file.text.includes(entry)) return;
  const ignored = strays(wiring);
  const ignores = `{ ignores: [${ignored.map((pattern) => module.quote(pattern)).join(", ")}] }`;
  if (usesTypes(file.text) && !file.text.includes(ignored[0]!) && append(wiring, module, ignores)) {
    file.notes.push(`ignores ${ignored.join(", ")}, which tsconfig.json does not have`);
  }
  // Without a parser for TypeScript, its files are not linted today, and could not be.
  if (!/typescript-eslint|eslint-config-next/.test(file.text) || (survey.versionOf("eslint")?.major ?? 9) < 9) return;
  if (!append(wiring, module, "policybind.configs.recommended")) return;
  module.importDefault("policybind", entry);
  file.notes.push(`added ${entry}, which shows the compiler's errors in the editor`);
}
