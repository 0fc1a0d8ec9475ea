// A forwarder reads its target after the arguments have run, and a call that was inlined reads it before.
import type ts from "typescript";
import type { Access } from "../../compiler/inspect.js";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import { positionOf } from "../../source/module.js";
import {
  callOf,
  importedSpecifier,
  isInside,
  isMemberAccess,
  isWritten,
  splitPath,
  walk,
} from "../../source/syntax.js";
import { isVariableUse } from "../../source/scopes.js";
import { nameOfApi } from "../../system-apis.js";
import { catalogue } from "../catalogue.js";
import { changers } from "../changes.js";
import { callsIn } from "../leaks/calls.js";
import { isAllowed, walkCode } from "../leaks/code.js";
import { forwardedBy } from "../leaks/forwarded.js";
import { Holders } from "../leaks/holders.js";
import { Origins } from "../leaks/origins.js";
import type { TypedProject } from "../typed-project.js";

/** By the name of an API, such as "Date.now", the places that replace it. */
type Replacements = Map<string, ts.Node[]>;

function findReplacements(project: TypedProject): Replacements {
  const { ts, checker } = project;
  const found: Replacements = new Map();
  for (const source of project.sources) {
    const context = project.contextOf(source);
    const note = (place: ts.Node, object: ts.Expression, more: string[]): void => {
      const origin = new Origins(context).ofExpression(context.module, object, more);
      if (origin) memo(found, nameOfApi(origin), () => []).push(place);
    };
    walkCode(ts, source, (node) => {
      const isName = ts.isIdentifier(node) ? isVariableUse(ts, node) : isMemberAccess(ts, node);
      if (isName && isWritten(ts, node)) note(node, node as ts.Expression, []);
      if (!ts.isCallExpression(node) || !isMemberAccess(ts, node.expression)) return;
      const [object, given] = node.arguments;
      const { root, path } = splitPath(ts, node.expression);
      if (!object || !given || !ts.isIdentifier(root) || !changers.test([root.text, ...path].join("."))) return;
      const names = ts.isStringLiteralLike(given)
        ? [given.text]
        : checker.getPropertiesOfType(checker.getTypeAtLocation(given)).map(({ name }) => name);
      for (const name of names) note(node, object, [name]);
    });
  }
  return found;
}

/** The one of `places` that may run while `call`'s arguments do. */
function placeReachedBy(
  project: TypedProject,
  holders: Holders,
  call: ts.CallExpression,
  places: ts.Node[],
): ts.Node | undefined {
  const { ts } = project;
  // A function that is passed runs later.
  const running = call.arguments.filter((argument) => !ts.isFunctionLike(argument) && !ts.isIdentifier(argument));
  let [waits, loads] = [false, false];
  for (const argument of running) {
    walk(ts, argument, (node) => {
      waits ||= ts.isAwaitExpression(node) || ts.isYieldExpression(node);
      loads ||= ts.isCallExpression(node) && !!(importedSpecifier(ts, node) ?? importedSpecifier(ts, node, "require"));
      return !ts.isFunctionLike(node);
    });
  }
  // Any function may run during a wait, but a module's top level only if it is loaded then.
  const meanwhile = places.find((place) => loads || (waits && ts.findAncestor(place, ts.isFunctionLike)));
  if (meanwhile) return meanwhile;
  const reached = new Set<ts.Node>(running);
  for (const body of reached) {
    const place = places.find((one) => isInside(one, body));
    if (place) return place;
    for (const { bodies } of callsIn(project, holders, body)) for (const next of bodies) reached.add(next);
  }
  return undefined;
}

/** Inlined calls during whose arguments the project's own code may replace the function that they call. */
export function findEarlyReads(project: TypedProject, sources: readonly ts.SourceFile[]): Diagnostic[] {
  const { ts } = project;
  const holders = new Holders(project);
  let replacements: Replacements | undefined;
  const check = ({ node, member, source: { policy } }: Access): Diagnostic[] => {
    const call = callOf(ts, node);
    if (!call || !ts.isCallExpression(call) || call.arguments.length === 0 || isAllowed(node)) return [];
    return forwardedBy(project.contextOf(node), policy).flatMap(({ member: name, origin, forwarder }) => {
      const { isStable, isExact } = forwarder.target;
      if (name !== member || !("arguments" in forwarder) || !isStable || !isExact) return [];
      const known = (replacements ??= findReplacements(project));
      // To replace `Date` is to replace `Date.now`.
      const owners = origin.path.map((_, at) => nameOfApi({ ...origin, path: origin.path.slice(0, at + 1) }));
      const places = owners.flatMap((owner) => known.get(owner) ?? []);
      const place = places.length > 0 ? placeReachedBy(project, holders, call, places) : undefined;
      if (!place) return [];
      const related = [{ ...positionOf(place), message: "It is replaced here." }];
      return createDiagnostic(catalogue.earlyRead, positionOf(node), { member, api: nameOfApi(origin) }, related);
    });
  };
  return sources
    .filter((source) => project.contextOf(source).settings.mode === "production")
    .flatMap((source) => project.planOf(source).sites.flatMap((site) => (site.kind === "access" ? check(site) : [])));
}
