// A template is another object for each binding, which shows where code compares it or looks it up.
import type ts from "typescript";
import { useOf, type Template } from "../compiler/inspect.js";
import { createDiagnostic, type Diagnostic, type Position } from "../source/diagnostic.js";
import { memo } from "../source/files.js";
import { positionOf } from "../source/module.js";
import { isVariableUse } from "../source/scopes.js";
import { isInside, isMemberAccess, outermost } from "../source/syntax.js";
import { catalogue } from "./catalogue.js";
import { changesOnlyOne, changesPrototype } from "./changes.js";
import { isAllowed, walkCode } from "./leaks/code.js";
import { foreignPrivateUses } from "./private-names.js";
import type { TypedProject } from "./typed-project.js";

interface Mention {
  readonly position: Position;
  readonly name: string;
  /** Mentions with the same binding are the same object. */
  readonly binding: string;
  readonly isInherited: boolean;
  readonly isInItself: boolean;
  readonly role: "compared" | ReturnType<typeof useOf>;
  readonly isChanged: boolean;
  readonly isAddedTo: boolean;
  /** For a comparison, whether its other side is an instance's `constructor`. */
  readonly isWithConstructor: boolean;
}

const lookUps =
  /^(?:get|has|delete|is|includes|indexOf|lastIndexOf|off|remove\w*|un(?:subscribe|register)\w*|resolve|(?:get|has)\w*Metadata\w*)$/;

/** What `node` is compared with, or looked up in. */
function comparedWith({ ts }: TypedProject, node: ts.Node): ts.Node | undefined {
  const { parent } = node;
  if (ts.isCaseClause(parent)) return parent.parent.parent.expression;
  if (ts.isBinaryExpression(parent) && /^[=!]==?$/.test(parent.operatorToken.getText())) {
    return parent.left === node ? parent.right : parent.left;
  }
  if (!ts.isCallExpression(parent) || parent.expression === node) return undefined;
  const callee = parent.expression;
  if (!ts.isPropertyAccessExpression(callee) || !lookUps.test(callee.name.text)) return undefined;
  // `app.get("/", handler)` and `Promise.resolve(task)` look nothing up.
  const isKey = callee.name.text === "get" || callee.name.text === "delete" ? parent.arguments[0] === node : true;
  return isKey && callee.getText() !== "Promise.resolve" ? callee : undefined;
}

const keyOf = ({ module, node }: Template): string => `${module.path}:${node.pos}`;

export class IdentityCheck {
  readonly #mentions = new Map<string, Mention[]>();
  readonly #privateUses = new Map<string, Position[]>();

  add(project: TypedProject, source: ts.SourceFile): void {
    const { ts } = project;
    for (const template of project.planOf(source).templates)
      this.#privateUses.set(keyOf(template), foreignPrivateUses(project, template).map(positionOf));
    walkCode(ts, source, (node) => {
      if (!(ts.isIdentifier(node) ? isVariableUse(ts, node) : isMemberAccess(ts, node))) return;
      let outer = outermost(ts, node);
      if (ts.isExpressionWithTypeArguments(outer.parent)) outer = outermost(ts, outer.parent);
      const other = comparedWith(project, outer);
      const use = useOf(ts, outer);
      const isExported = ts.isExportSpecifier(outer.parent) || ts.isExportAssignment(outer.parent);
      if (isExported || other?.getText() === "new.target") return;
      const template = project.templateNamedBy(node as ts.Expression);
      if (!template || isAllowed(node)) return;
      const sources = project.instantiationAt(node)?.sources ?? [];
      const binding = (sources.every(({ kind }) => kind === "selected") ? [] : sources)
        .map((one) => (one.kind === "values" ? one.values.map(({ text }) => text) : one.kind))
        .join();
      memo(this.#mentions, keyOf(template), () => []).push({
        position: positionOf(node),
        name: template.name,
        binding,
        isInherited: sources.some(({ kind }) => kind === "parameter"),
        isInItself: isInside(node, template.node),
        role: other ? "compared" : use,
        isAddedTo: template.kind === "class" && changesPrototype(project, outer),
        isChanged: changesOnlyOne(project, outer, template, sources.length > 0),
        isWithConstructor: /\bconstructor$/.test(other?.getText() ?? ""),
      });
    });
  }

  run(): Diagnostic[] {
    return [...this.#lostIdentities(), ...this.#lostPrivateNames()];
  }

  #lostPrivateNames(): Diagnostic[] {
    return [...this.#privateUses].flatMap(([key, positions]) => {
      const made = (this.#mentions.get(key) ?? []).filter(
        ({ role, isInherited, isInItself }) => (role === "new" || role === "take") && !(isInherited && isInItself),
      );
      // What inherits has as many bindings as its callers give it.
      const other = made.find(({ binding, isInherited }) => isInherited || binding !== made[0]!.binding);
      if (!other) return [];
      const related = [{ ...other.position, message: "Here it may have another binding." }];
      return positions.map((at) => createDiagnostic(catalogue.lostPrivateName, at, { name: other.name }, related));
    });
  }

  #lostIdentities(): Diagnostic[] {
    return [...this.#mentions.values()].flatMap((mentions) =>
      mentions.flatMap(({ role, binding, position, name, isChanged, isAddedTo, isWithConstructor }) => {
        const comesTooLateFor = ({ role: use, position: { file, start } }: Mention): boolean =>
          isAddedTo && use === "new" && file === position.file && start < position.start;
        const missed = mentions.find((one) => one.binding !== binding && (isChanged || comesTooLateFor(one)));
        if (missed) {
          const related = [{ ...missed.position, message: "Here it may have another binding." }];
          return createDiagnostic(catalogue.lostChange, position, { name }, related);
        }
        if (role !== "compared") return [];
        const sources = mentions.filter((one) => one.role === (isWithConstructor ? "new" : "take"));
        const differing = sources.find((one) => one.binding !== binding);
        // With no mention to go by, what it meets is the declaration, as a decorator's argument is.
        if (!differing && (sources.length > 0 || binding === "")) return [];
        const related = differing ? [{ ...differing.position, message: "Here it may have another binding." }] : [];
        return createDiagnostic(catalogue.lostIdentity, position, { name }, related);
      }),
    );
  }
}
