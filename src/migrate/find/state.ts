import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { suggestSpelling } from "../../source/diagnostic.js";
import { importedBy } from "../../source/imports.js";
import { isAmbient, isConst, isInside, isWritten, unwrap, walk } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";
import type { Codebase } from "../codebase.js";
import { identifiersIn } from "../names.js";
import { problem, Refusal } from "../problems.js";
import type { HandleType, StateVariable, Use } from "./model.js";
import { isExported } from "./origins.js";
import { runsAtImport } from "./owners.js";
import { mentionsOf, walkValues } from "./positions.js";

export interface Variable {
  readonly file: Analysis;
  readonly declaration: ts.VariableDeclaration;
  readonly name: string;
}

function variablesOf(file: Analysis): Variable[] {
  const { ts, module } = file;
  return module.source.statements
    .filter((statement) => ts.isVariableStatement(statement) && !isAmbient(ts, statement))
    .flatMap((statement) => (statement as ts.VariableStatement).declarationList.declarations)
    .flatMap((declaration) =>
      ts.isIdentifier(declaration.name) ? { file, declaration, name: declaration.name.text } : [],
    );
}

function isEmptyCollection(ts: TypeScript, node: ts.Expression): boolean {
  if (ts.isNewExpression(node)) return /^(?:Weak)?(?:Map|Set)$/.test(node.expression.getText()) && !node.arguments?.[0];
  return /^(?:\[\s*\]|\{\s*\})$/.test(node.getText());
}

/** Module-level variables that functions assign, or that start as an empty collection. */
export function stateCandidates(files: readonly Analysis[]): Variable[] {
  return files.flatMap(variablesOf).filter((variable) => {
    const { file, declaration } = variable;
    const { ts } = file;
    // A module that is loaded on first use is no state to start afresh.
    if (declaration.type && ts.isImportTypeNode(declaration.type) && declaration.type.isTypeOf) return false;
    const isCollection = !!declaration.initializer && isEmptyCollection(ts, unwrap(ts, declaration.initializer));
    if ((isConst(ts, declaration) && !isCollection) || isExported(file, declaration)) return false;
    return mentionsOf(file, declaration).some(
      (node) => !runsAtImport(ts, node) && (isCollection || isWritten(ts, node)),
    );
  });
}

export function parseType(ts: TypeScript, text: string): ts.TypeNode {
  const [alias] = ts.createSourceFile("type.ts", `type T = ${text}`, ts.ScriptTarget.Latest, true).statements;
  return (alias as ts.TypeAliasDeclaration).type;
}

export interface StateSearch {
  readonly codebase: Codebase;
  readonly files: readonly Analysis[];
  readonly apiUses: readonly Use[];
  readonly handles: readonly HandleType[];
  isMigrated(name: string): boolean;
}

/** The uses of the variable that `--state given` names, which is `name` or `file:name`. */
export function findState(search: StateSearch, given: string): Use[] {
  const { codebase, files, handles } = search;
  const at = given.lastIndexOf(":");
  const name = given.slice(at + 1);
  const path = at < 0 ? undefined : codebase.realPath(given.slice(0, at));
  const variables = files.filter(({ module }) => path === undefined || module.path === path).flatMap(variablesOf);
  const [variable, other] = variables.filter((one) => one.name === name);
  if (!variable && search.isMigrated(name)) return [];
  if (!variable || other) {
    const details = other
      ? { problem: "which more than one file declares", suggestion: `Add the file: --state src/file.ts:${name}.` }
      : {
          problem: "which is not a module-level variable of the given files",
          suggestion: suggestSpelling(
            name,
            stateCandidates(files).map((one) => one.name),
          ),
        };
    const place = other?.declaration.name ?? codebase.configPath;
    throw new Refusal([problem("unknownName", place, { option: "--state", name: given, ...details })]);
  }

  const { file, declaration } = variable;
  const mentions = mentionsOf(file, declaration);
  const type = declaration.type ?? inferredType(codebase, declaration);
  const obstacle = obstacleTo(variable, mentions, type, search);
  if (obstacle) throw new Refusal([problem("immovableState", declaration.name, { name, ...obstacle })]);
  // Only its own policy can name an associated type.
  const typeNames = identifiersIn(file.ts, type).map(({ text }) => text);
  const handle = handles.find(
    (one) => typeNames.includes(one.name) || one.references.some(({ node }) => isInside(node, declaration)),
  );
  const policy = handle?.policy ?? "state";
  const target: StateVariable = { kind: "state", ...variable, isConstant: isConst(file.ts, declaration), type, policy };
  return mentions.map((node) => ({ file, node, policy, api: name, target }));
}

function inferredType({ ts, programs }: Codebase, declaration: ts.VariableDeclaration): ts.TypeNode {
  const twin = programs.twinOf(declaration);
  const type = programs.checker.getTypeAtLocation(twin.name);
  return parseType(ts, programs.checker.typeToString(type, twin, ts.TypeFormatFlags.NoTruncation));
}

function obstacleTo(
  { file, declaration, name }: Variable,
  mentions: readonly ts.Node[],
  type: ts.TypeNode,
  { apiUses }: StateSearch,
): { reason: string; advice: string } | undefined {
  const { ts, module } = file;
  const { initializer } = declaration;
  if (isExported(file, declaration)) {
    return { reason: "other modules import it", advice: "Export a function that reads it instead." };
  }
  if (mentions.length === 0) return { reason: "nothing uses it", advice: "Remove it." };
  if (module.scopes.find(name, declaration, "value").length > 1) {
    return { reason: "it is declared more than once", advice: "Declare it once." };
  }
  if (!declaration.type && /^any(?:\[\])?$/.test(type.getText())) {
    return { reason: "its type cannot be inferred", advice: "Give it a type annotation." };
  }
  if (!initializer) return undefined;
  const advice = "Give it a start value that stands alone, and assign the rest where it is first needed.";
  let reason = apiUses.some(({ node }) => isInside(node, initializer)) ? "its start value uses the system" : undefined;
  walkValues(ts, initializer, (node) => {
    const [source] = ts.isIdentifier(node) ? module.scopes.find(node.text, node, "value") : [];
    if (source && !importedBy(ts, source) && !isInside(source, initializer)) {
      reason ??= `its start value needs '${node.getText()}', which stays in this module`;
    }
  });
  walk(ts, initializer, (node) => {
    if (ts.isCallExpression(node) || ts.isAwaitExpression(node) || ts.isMetaProperty(node)) {
      reason ??= "its start value runs code, which would then run at another time";
    }
    return !ts.isFunctionLike(node);
  });
  return reason === undefined ? undefined : { reason, advice };
}
