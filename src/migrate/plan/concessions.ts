import type ts from "typescript";
import type { Generic } from "../../compiler/inspect.js";
import type { Use } from "../find/model.js";

/** What a plan gives up, because an earlier plan did not compile. */
export class Concessions {
  constructor(
    /** Uses that stay as they are, with the error that moving them caused. */
    readonly uses = new Map<Use, string>(),
    /** Functions and classes that get no policy parameter, likewise. */
    readonly owners = new Map<Generic, string>(),
    /** Uses that take the selected binding, though they are in a template. */
    readonly selected = new Set<ts.Node>(),
    /** References to templates that name the normal binding. */
    readonly pinned = new Set<ts.Node>(),
    /** By member: the stock fake's has another type, or the fake has none. */
    readonly fakes = new Map<string, "cast" | "absent">(),
  ) {}

  get size(): number {
    const absent = [...this.fakes.values()].filter((form) => form === "absent");
    return this.uses.size + this.owners.size + this.selected.size + this.pinned.size + this.fakes.size + absent.length;
  }

  copy(): Concessions {
    const { uses, owners, selected, pinned, fakes } = this;
    return new Concessions(new Map(uses), new Map(owners), new Set(selected), new Set(pinned), new Map(fakes));
  }

  /** False if none of the uses can be left: state moves with all its uses or not at all. */
  leave(uses: readonly Use[], error: string): boolean {
    const optional = uses.filter(({ target }) => target.kind === "api");
    for (const use of optional) if (!this.uses.has(use)) this.uses.set(use, error);
    return optional.length > 0;
  }
}
