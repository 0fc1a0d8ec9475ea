import type ts from "typescript";
import type { Generic } from "../../compiler/analyse/templates.js";
import type { Use } from "../find/model.js";

/** What a plan gives up, because an earlier plan did not compile. Each comes with the error that it caused. */
export class Concessions {
  /** Uses that stay as they are. */
  readonly uses = new Map<Use, string>();
  /** Functions and classes that get no policy parameter. */
  readonly owners = new Map<Generic, string>();
  /** References to templates that name the normal binding. */
  readonly pinned = new Set<ts.Node>();
  /** By member: the stock fake's has another type, or the fake has none. */
  readonly fakes = new Map<string, "cast" | "absent">();

  get size(): number {
    const absent = [...this.fakes.values()].filter((form) => form === "absent");
    return this.uses.size + this.owners.size + this.pinned.size + this.fakes.size + absent.length;
  }
}
