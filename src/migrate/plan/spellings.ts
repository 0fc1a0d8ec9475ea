import { isBuiltin } from "node:module";
import type { Target } from "../../compiler/inspect.js";
import { callOf } from "../../source/syntax.js";
import { nameOfApi } from "../../system-apis.js";
import { needsNode } from "../find/lazy-loads.js";
import { apiOf, isWholeModule, type ApiTarget, type Origin, type Use } from "../find/model.js";
import { camelCase, capitalise, pascalCase } from "../names.js";

export type Spelling = Origin["source"];
export type ApiUse = Use & { readonly target: ApiTarget };

/** What makes two uses one member. A window's timers have other types than Node's, and Node has no `window`. */
export function keyOf(spelling: Spelling): string {
  const { module, name } = spelling.root;
  return (
    nameOfApi(apiOf(spelling)) + (module === undefined && (name === "window" || name === "self") ? `@${name}` : "")
  );
}

/** The key of what an existing binding forwards to. Nothing if that is a module that may only pass it on. */
export function keyOfTarget({ root, path }: Target): string | undefined {
  if ("global" in root) return keyOf({ root: { name: root.global, localName: "" }, path });
  const spelling = { root: { module: root.specifier, name: root.name, localName: "" }, path };
  return isBuiltin(root.specifier) ? keyOf(spelling) : undefined;
}

/** The same for spellings that compile to the same code. */
export function describe({ root, path }: Spelling): string {
  const module = root.module?.replace(/^node:/, "");
  const names = [isWholeModule(root.name) || root.name === "default" ? camelCase(root.localName) : root.name, ...path];
  return names.join(".") + (module === undefined ? "" : ` from "${module.replace(/^(?:[a-z]:)?\/.*\//i, "")}"`);
}

export const identityOf = ({ root, path }: Spelling): string =>
  [root.module?.replace(/^node:/, ""), root.name, ...path].join("\0");

/**
 * How the normal binding should reach what a use reaches. Through the project's own re-export, the imports of the
 * bundle stay as they were; but a module that does things as it loads must not be loaded by a binding.
 */
export function spellingOf({ file, target: { origin } }: ApiUse): Spelling {
  const isDirect = origin.root.module === origin.source.root.module;
  const module = isDirect || origin.path.length > 0 ? undefined : file.load(origin.root.module!);
  return module && !file.hasEffects(module) ? origin : origin.source;
}

/**
 * A member has one spelling: the commonest, unless some use counts on `globalThis.x` not throwing. A file that has done
 * without Node's modules may be for a browser, and must not come to import one.
 */
export function chooseSpelling(uses: readonly ApiUse[]): Spelling {
  const mayBeAbsent = ({ file: { ts }, node, target: { origin } }: ApiUse): boolean => {
    const call = callOf(ts, node);
    return origin.root.name === "globalThis" && (!call || ts.isOptionalChain(call));
  };
  const guarded = uses.find(mayBeAbsent);
  if (guarded) return spellingOf(guarded);
  const counts = new Map<string, { spelling: Spelling; count: number }>();
  const portable = uses.filter(
    ({ file, target }) => target.origin.source.root.module === undefined && !needsNode(file),
  );
  const isMixed = uses.some(({ target }) => target.origin.source.root.module !== undefined);
  for (const spelling of (isMixed && portable.length > 0 ? portable : uses).map(spellingOf)) {
    const known = counts.get(identityOf(spelling));
    counts.set(identityOf(spelling), { spelling: known?.spelling ?? spelling, count: (known?.count ?? 0) + 1 });
  }
  return [...counts.values()].reduce((best, one) => (one.count > best.count ? one : best)).spelling;
}

/** As the stock clock has them. */
const stockNames = new Map([
  ["timers/promises.setTimeout", "sleep"],
  ["AbortSignal.timeout", "timeoutSignal"],
]);

/** Names for a member, best first. */
export function namesFor(source: Spelling, policy: string): string[] {
  const key = keyOf(source);
  const [api = "", globalObject] = key.split(/@(?=window$|self$)/);
  const last = source.path.at(-1) ?? source.root.name;
  const own = last === "default" || isWholeModule(last) ? source.root.localName : last;
  const name = stockNames.get(api) ?? (/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(own) ? own : camelCase(own));
  if (api.startsWith("timers/promises.") && name === own) return [`${name}Async`];
  if (api.includes("/promises.")) return [name, `${name}Async`];
  const owner = globalObject ?? (/^[\w:]+\./.test(api) ? api.split(".").at(-2)! : policy);
  const qualified = camelCase(owner) + capitalise(name);
  // `default` would turn the binding into an object.
  return name === "default" ? [camelCase(policy) + pascalCase(name)] : [name, qualified];
}
