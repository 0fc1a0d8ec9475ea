import type { Diagnostic } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import { changingProperties, standardGlobals } from "../../source/platform.js";
import { accessedName, accessOn, callOf, isWritten } from "../../source/syntax.js";
import type { Codebase } from "../codebase.js";
import { areas } from "../find/apis.js";
import type { HandleType, StateVariable, Use } from "../find/model.js";
import { needsReceiver } from "../find/receivers.js";
import { camelCase, capitalise, freeName } from "../names.js";
import { problem, Refusal } from "../problems.js";
import { formOfNormal, forwarderIn, type Folder, type Folders } from "./folders.js";
import {
  chooseSpelling,
  describe,
  identityOf,
  keyOf,
  keyOfTarget,
  namesFor,
  spellingOf,
  type ApiUse,
  type Spelling,
} from "./spellings.js";

export interface Forwarded {
  readonly kind: "api";
  /** How the normal binding reaches it. */
  readonly spelling: Spelling;
  /** Where it is declared, for its type. */
  readonly source: Spelling;
  /** It is a method, which the binding must call on its object. */
  readonly isMethod: boolean;
  readonly isWritable: boolean;
  /** For an object of which the code only ever calls methods: those, which are all that a binding needs. */
  readonly properties: readonly string[] | undefined;
}

export interface Member {
  readonly name: string;
  readonly folder: Folder;
  readonly isNew: boolean;
  readonly definition: Forwarded | StateVariable | HandleType;
  readonly uses: readonly Use[];
}

const rank = (policy: string): number => (areas as readonly string[]).indexOf(policy) >>> 0;

/** Policies in a fixed order, the system's first. */
export const byPolicy = (a: string, b: string): number => rank(a) - rank(b) || (a < b ? -1 : Number(a > b));

/** Gives each API, variable and type one member. Names are unique across policies, since any may meet in a template. */
export class Members {
  readonly all: Member[] = [];
  readonly left: Diagnostic[] = [];
  readonly notes: Diagnostic[] = [];

  constructor(
    private readonly codebase: Codebase,
    private readonly folders: Folders,
    uses: readonly Use[],
    handles: readonly HandleType[],
  ) {
    const groups = new Map<string | StateVariable, Use[]>();
    for (const use of uses) {
      const { target } = use;
      memo(groups, target.kind === "state" ? target : keyOf(target.origin.source), (): Use[] => []).push(use);
    }
    for (const handle of handles) {
      const folder = folders.of(handle.policy);
      const isNew = !folder.existing?.policy.members.has(handle.name);
      const name = isNew ? this.#freeName([handle.name, `${handle.name}Handle`]) : handle.name;
      this.all.push({ name, folder, isNew, definition: handle, uses: [] });
    }
    // Of two that want one name, the plain one gets it.
    const isVariant = (key: unknown): number => Number(typeof key !== "string" || /\/promises\.|@|^https/.test(key));
    const sorted = [...groups].sort(
      ([a, [x]], [b, [y]]) => byPolicy(x!.policy, y!.policy) || isVariant(a) - isVariant(b),
    );
    for (const [key, group] of sorted) {
      if (typeof key === "string") this.#addApi(key, group as ApiUse[]);
      else this.#addState(key, group);
    }
  }

  #freeName(wanted: readonly string[]): string {
    return freeName(wanted, (name) => this.folders.hasMember(name) || this.all.some((one) => one.name === name));
  }

  #addState(variable: StateVariable, uses: Use[]): void {
    if (formOfNormal(this.folders.of(variable.policy)) === "closed") {
      const details = { name: variable.name, reason: `it ${closed}`, advice: "Move it by hand." };
      throw new Refusal([problem("immovableState", variable.declaration.name, details)]);
    }
    const module = variable.file.module.path.replace(/^.*\/|\..*$/g, "");
    const name = this.#freeName([variable.name, camelCase(module) + capitalise(variable.name)]);
    this.all.push({ name, folder: this.folders.of(variable.policy), isNew: true, definition: variable, uses });
  }

  #addApi(key: string, all: ApiUse[]): void {
    const { policy, target } = all[0]!;
    const folder = this.folders.of(policy);
    const spelling = chooseSpelling(all);
    const { source } = (all.find((use) => identityOf(spellingOf(use)) === identityOf(spelling)) ?? all[0]!).target
      .origin;
    const names = namesFor(target.origin.source, policy);
    const known = this.#existingName(folder, key, names);

    const how = known === undefined ? obstacleToAdding(folder, key, spelling) : undefined;
    if (how) return void this.left.push(...all.map(({ node, api }) => problem("unsupportedUse", node, { api, how })));

    const isCall = ({ file, node }: Use): boolean => callOf(file.ts, node) !== undefined;
    const isMethod =
      needsReceiver(spelling) && (all.some(isCall) || (!!known && forwarderIn(folder, known)?.form === "call"));
    const uses = all.filter((use) => {
      const { node, api } = use;
      const leave = (how: string): false => (this.left.push(problem("unsupportedUse", node, { api, how })), false);
      if (isMethod && !isCall(use)) return leave("is a method, and is taken here without its object");
      if (known || identityOf(spellingOf(use)) === identityOf(spelling)) return true;
      if (this.codebase.mayBePatched(key.split(".").at(-1)!)) {
        return leave(
          `is reached as ${describe(spelling)} elsewhere, and a test that replaces it may tell the two apart`,
        );
      }
      this.notes.push(problem("respelt", node, { api, spelling: describe(spelling) }));
      return true;
    });
    const isWritable = key === "process.exitCode" || uses.some(({ file, node }) => isWritten(file.ts, node));
    const definition: Forwarded = {
      kind: "api",
      spelling,
      source,
      isMethod,
      isWritable,
      properties: propertiesOf(key, all),
    };
    if (uses.length > 0)
      this.all.push({ name: known ?? this.#freeName(names), folder, isNew: !known, definition, uses });
  }

  /** The member that forwards to `key`, or else one of the right name whose body is the user's own. */
  #existingName(folder: Folder, key: string, names: readonly string[]): string | undefined {
    const members = [...(folder.existing?.policy.members.keys() ?? [])];
    const keyAt = (name: string): string | undefined => {
      const forwarder = forwarderIn(folder, name);
      return forwarder && keyOfTarget(forwarder.target);
    };
    const isFree = (name: string): boolean => !this.all.some((one) => one.name === name);
    return (
      members.find((name) => keyAt(name) === key && isPlain(folder, name)) ??
      names.findLast((name) => members.includes(name) && keyAt(name) === undefined && isFree(name))
    );
  }
}

const closed = "cannot be added to the normal binding, whose default export is not an object literal";

function obstacleToAdding(folder: Folder, key: string, { root }: Spelling): string | undefined {
  const form = formOfNormal(folder);
  const mayChange =
    changingProperties.has(key.split(".").at(-1)!) || (root.module === undefined && !standardGlobals.has(root.name));
  if (form === "exports" && mayChange)
    return "can change, and the normal binding's named exports could hold only a copy";
  return form === "closed" ? closed : undefined;
}

/** Whether a member stands for its target as it is, adding no arguments and dropping none. */
function isPlain(folder: Folder, name: string): boolean {
  const forwarder = forwarderIn(folder, name)!;
  // A constant has the value that a changing property had at start-up.
  if (!forwarder.target.isExact && changingProperties.has(forwarder.target.path.at(-1)!)) return false;
  if (forwarder.form === "alias" || forwarder.form === "property") return true;
  return (
    forwarder.form === "call" && forwarder.returnsResult && forwarder.arguments.every((one) => typeof one === "number")
  );
}

function propertiesOf(key: string, uses: readonly ApiUse[]): string[] | undefined {
  if (/^performance(?:@|$)/.test(key)) return ["now", "timeOrigin"];
  const names = uses.map(({ file: { ts }, node, target }) => {
    const access = target.isAdded ? accessOn(ts, node) : undefined;
    const name = access && callOf(ts, access) && accessedName(ts, access);
    return name === "call" || name === "apply" || name === "bind" ? undefined : name;
  });
  return names.every((name) => name !== undefined) ? [...new Set(names)].sort() : undefined;
}
