import type ts from "typescript";
import type { TypeScript } from "./typescript.js";
import { memo } from "./files.js";
import { boundNames, walk } from "./syntax.js";

/** `const T` and the type parameter `T` are different things with one name. */
export type Meaning = "value" | "type";

type Table = Map<string, ts.Node[]>;

// prettier-ignore
const scopeKinds = [
  "SourceFile", "Block", "ModuleBlock", "CaseBlock", "ForStatement", "ForInStatement", "ForOfStatement", "CatchClause",
  "EnumDeclaration", "ClassDeclaration", "ClassExpression", "InterfaceDeclaration", "TypeAliasDeclaration",
  "FunctionDeclaration", "FunctionExpression", "ArrowFunction", "MethodDeclaration", "Constructor", "GetAccessor",
  "SetAccessor", "MethodSignature", "CallSignature", "ConstructSignature", "FunctionType", "ConstructorType",
] as const;
const kindsIn = new Map<TypeScript, ReadonlySet<ts.SyntaxKind>>();

/** Finds what a name refers to in one file, from scopes alone. */
export class Scopes {
  readonly #tables = new Map<ts.Node, Table | undefined>();

  readonly #scopeKinds: ReadonlySet<ts.SyntaxKind>;

  constructor(
    private readonly ts: TypeScript,
    /** Without the word `var` in the file, no body has to be searched for hoisted variables. */
    private readonly mayHaveVar: boolean,
  ) {
    this.#scopeKinds = memo(kindsIn, ts, () => new Set(scopeKinds.map((kind) => ts.SyntaxKind[kind])));
  }

  /** The declarations of `name` as seen from `place`, innermost scope only. None means a global. */
  find(name: string, place: ts.Node, meaning: Meaning, ignore?: (declaration: ts.Node) => boolean): ts.Node[] {
    for (let child: ts.Node | undefined, scope = place; scope; child = scope, scope = scope.parent) {
      if (!this.#scopeKinds.has(scope.kind)) continue;
      const declarations = memo(this.#tables, scope, () => this.#tableOf(scope))?.get(name);
      if (!declarations || (child && this.#isOutside(child, scope))) continue;
      const found = declarations.filter((declaration) => this.means(declaration, meaning) && !ignore?.(declaration));
      if (found.length > 0) return found;
    }
    return [];
  }

  /** A method's computed name and decorators are evaluated outside its scope. */
  #isOutside(child: ts.Node, scope: ts.Node): boolean {
    const { ts } = this;
    return ts.isFunctionLike(scope) && (ts.isComputedPropertyName(child) || ts.isDecorator(child));
  }

  means(declaration: ts.Node, meaning: Meaning): boolean {
    const { SyntaxKind } = this.ts;
    switch (declaration.kind) {
      case SyntaxKind.InterfaceDeclaration:
      case SyntaxKind.TypeAliasDeclaration:
      case SyntaxKind.TypeParameter:
        return meaning === "type";
      case SyntaxKind.VariableDeclaration:
      case SyntaxKind.BindingElement:
      case SyntaxKind.Parameter:
      case SyntaxKind.FunctionDeclaration:
      case SyntaxKind.FunctionExpression:
        return meaning === "value";
      default:
        return true;
    }
  }

  #tableOf(scope: ts.Node): Table | undefined {
    const { ts } = this;
    let table: Table | undefined;
    const declare = (name: ts.Node | undefined): void => {
      if (name && ts.isIdentifier(name)) memo((table ??= new Map()), name.text, (): ts.Node[] => []).push(name.parent);
    };
    const declareVariables = (list: ts.VariableDeclarationList): void =>
      list.declarations.forEach(({ name }) => boundNames(ts, name).forEach(declare));
    const isLexical = (list: ts.Node): boolean => (list.flags & ts.NodeFlags.BlockScoped) !== 0;

    const declareStatement = (statement: ts.Statement): void => {
      if (ts.isVariableStatement(statement)) {
        if (isLexical(statement.declarationList)) declareVariables(statement.declarationList);
      } else if (ts.isImportDeclaration(statement)) {
        const { name, namedBindings } = statement.importClause ?? {};
        declare(name);
        if (namedBindings && ts.isNamespaceImport(namedBindings)) declare(namedBindings.name);
        else namedBindings?.elements.forEach((element) => declare(element.name));
      } else if (!ts.isNamespaceExportDeclaration(statement)) declare((statement as ts.DeclarationStatement).name);
    };

    if (ts.isSourceFile(scope) || ts.isBlock(scope) || ts.isModuleBlock(scope)) {
      scope.statements.forEach(declareStatement);
      const isBody =
        !ts.isBlock(scope) || ts.isFunctionLike(scope.parent) || ts.isClassStaticBlockDeclaration(scope.parent);
      if (isBody && this.mayHaveVar) {
        walk(ts, scope, (node) => {
          if (ts.isVariableDeclarationList(node) && !isLexical(node)) declareVariables(node);
          const ownsItsVars = ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isModuleDeclaration(node);
          return !ownsItsVars && !ts.isExpression(node);
        });
      }
    } else if (ts.isCaseBlock(scope)) {
      scope.clauses.forEach((clause) => clause.statements.forEach(declareStatement));
    } else if (ts.isForStatement(scope) || ts.isForInStatement(scope) || ts.isForOfStatement(scope)) {
      const list = scope.initializer;
      if (list && ts.isVariableDeclarationList(list) && isLexical(list)) declareVariables(list);
    } else if (ts.isCatchClause(scope)) {
      if (scope.variableDeclaration) boundNames(ts, scope.variableDeclaration.name).forEach(declare);
    } else if (ts.isEnumDeclaration(scope)) {
      scope.members.forEach((member) => declare(member.name));
    } else if (
      ts.isFunctionLike(scope) ||
      ts.isClassLike(scope) ||
      ts.isInterfaceDeclaration(scope) ||
      ts.isTypeAliasDeclaration(scope)
    ) {
      scope.typeParameters?.forEach((parameter) => declare(parameter.name));
      if (ts.isFunctionLike(scope)) scope.parameters.forEach(({ name }) => boundNames(ts, name).forEach(declare));
      const hasOwnName = ts.isFunctionExpression(scope) || ts.isClassExpression(scope);
      const isShadowed = hasOwnName && table?.get(scope.name?.text ?? "")?.some((other) => this.means(other, "value"));
      if (hasOwnName && !isShadowed) declare(scope.name);
    }
    return table;
  }
}

/** Whether an identifier reads or writes a variable, as opposed to declaring one or naming a property or label. */
export function isVariableUse(ts: TypeScript, identifier: ts.Identifier): boolean {
  const { parent } = identifier;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isJsxClosingElement(parent)) return false;
  if (ts.isJsxOpeningLikeElement(parent)) return !/^[a-z]|-/.test(identifier.text);
  if (ts.isJsxNamespacedName(parent)) return false;
  const { name, propertyName, label } = parent as { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
  return identifier !== name && identifier !== propertyName && identifier !== label;
}
