import type ts from "typescript";
import { catalogue } from "../catalogue.js";
import { createDiagnostic, positionIn, type Diagnostic, type Position } from "../../source/diagnostic.js";
import { Trail, type Files } from "../../source/files.js";
import { folderOf } from "../../source/paths.js";
import type { TypeScript } from "../../source/typescript.js";
import { isOwnEntry, readSettings, transformName, type Settings } from "./settings.js";

/** One tsconfig, with everything that it extends. */
export interface Project {
  readonly configPath: string;
  readonly extended: readonly string[];
  readonly parsed: ts.ParsedCommandLine;
  /** Real paths of the files that the tsconfig names. */
  readonly fileNames: ReadonlySet<string>;
  /** Nothing if the tsconfig has no policybind entry. */
  readonly settings: Settings | undefined;
  readonly diagnostics: readonly Diagnostic[];
  readonly trail: Trail;
  /** The position of a key in the policybind entry, or of the nearest thing around it that exists. */
  locate(...keys: string[]): Position;
}

// An empty project is no reason to stop a bundler. Options newer than our TypeScript are for the user's own to judge.
const harmless = new Set([18002, 18003, 5023, 5025, 6046]);

export function readProject(ts: TypeScript, files: Files, configPath: string): Project {
  const trail = new Trail();
  const text = files.read(configPath, trail);
  const source = ts.parseJsonText(configPath, text ?? "{}") as ts.TsConfigSourceFile;
  const host: ts.ParseConfigHost = {
    useCaseSensitiveFileNames: ts.sys.useCaseSensitiveFileNames,
    readDirectory: ts.sys.readDirectory,
    fileExists: (path) => files.isFile(path, trail),
    readFile: (path) => files.read(path, trail),
  };
  const parsed = ts.parseJsonSourceFileConfigFileContent(source, host, folderOf(configPath), undefined, configPath);
  const start = positionIn(configPath, "", 0);

  const diagnostics = ts
    .getConfigFileParsingDiagnostics(parsed)
    .filter(({ code }) => !harmless.has(code))
    .map(({ file, start: at = 0, length = 0, messageText }) =>
      createDiagnostic(
        catalogue.unreadableConfig,
        file ? positionIn(file.fileName, file.text, at, at + length) : start,
        {
          reason: ts.flattenDiagnosticMessageText(messageText, " "),
        },
      ),
    );
  if (text === undefined) {
    diagnostics.push(createDiagnostic(catalogue.unreadableConfig, start, { reason: "there is no such file." }));
  }

  const locate = (...keys: string[]): Position => {
    for (const path of [configPath, ...(source.extendedSourceFiles ?? []).toReversed()]) {
      const position = locateIn(ts, ts.parseJsonText(path, files.read(path, trail) ?? ""), keys);
      if (position) return position;
    }
    return start;
  };
  const plugins: unknown = parsed.options.plugins;
  const [entry, ...repeats] = Array.isArray(plugins) ? plugins.filter(isOwnEntry) : [];
  if (repeats.length > 0) diagnostics.push(createDiagnostic(catalogue.repeatedEntry, locate(), {}));
  const settings = entry && readSettings(entry, locate, diagnostics);

  // One look-up for each folder, not for each file.
  const realPath = (path: string): string => files.realPath(folderOf(path)) + path.slice(folderOf(path).length);
  return {
    configPath,
    extended: source.extendedSourceFiles ?? [],
    parsed,
    fileNames: new Set(parsed.fileNames.map(realPath)),
    settings,
    diagnostics,
    trail,
    locate,
  };
}

function locateIn(ts: TypeScript, source: ts.JsonSourceFile, keys: readonly string[]): Position | undefined {
  const property = (node: ts.Node | undefined, key: string): ts.PropertyAssignment | undefined =>
    node && ts.isObjectLiteralExpression(node)
      ? node.properties
          .filter(ts.isPropertyAssignment)
          .findLast(({ name }) => ts.isStringLiteral(name) && name.text === key)
      : undefined;
  const plugins = property(property(source.statements[0]?.expression, "compilerOptions")?.initializer, "plugins");
  if (!plugins || !ts.isArrayLiteralExpression(plugins.initializer)) return undefined;

  let value: ts.Node | undefined = plugins.initializer.elements.find((element) => {
    const transform = property(element, "transform")?.initializer;
    return transform && ts.isStringLiteral(transform) && transform.text === transformName;
  });
  let found = value ?? plugins;
  for (const key of keys) {
    const next = property(value, key);
    found = next ?? found;
    value = next?.initializer;
  }
  return positionIn(source.fileName, source.text, found.getStart(source), found.end);
}
