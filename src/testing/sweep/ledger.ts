import type { Server } from "node:net";
import type { Duplex } from "node:stream";
import { remember } from "../../runtime/shared.js";
import type { Invocation } from "../doubles/double.js";
import { hasMethods } from "../faults/handles.js";
import { indent, printUse } from "../messages/print.js";
import type { Site } from "../messages/site.js";

interface Entry {
  readonly handle: unknown;
  readonly opening: Invocation;
  readonly closings: Site[];
  /** For a stream or server, which can close by itself and does not mind being closed again. */
  readonly isOpen?: () => boolean;
}

function stateOf(handle: unknown): Entry["isOpen"] {
  if (hasMethods(handle, "listen", "emit")) return () => (handle as Server).listening;
  if (hasMethods(handle, "destroy", "pipe"))
    return () => !(handle as Duplex).destroyed && !(handle as Duplex).writableEnded;
  return undefined;
}

/** The handles of one run. Each `family` has its own, so that descriptor 3 is not mutex 3. */
export class Ledger {
  /** These may be left open. */
  readonly excused = new Set<unknown>();
  readonly #entries: Entry[] = [];
  readonly #byHandle = new Map<unknown, Map<unknown, Entry[]>>();

  #of(family: unknown, handle: unknown): Entry[] {
    return remember(
      remember(this.#byHandle, family, () => new Map<unknown, Entry[]>()),
      handle,
      () => [],
    );
  }

  open(family: unknown, handle: unknown, opening: Invocation, closesItself: boolean): void {
    const entry = { handle, opening, closings: [], isOpen: closesItself ? stateOf(handle) : undefined };
    this.#entries.push(entry);
    this.#of(family, handle).push(entry);
  }

  /** A handle that was opened before the run is not its business. A number can be given out more than once. */
  close(family: unknown, handle: unknown, site: Site): void {
    const entries = this.#of(family, handle);
    (entries.find(({ closings }) => closings.length === 0) ?? entries.at(-1))?.closings.push(site);
  }

  get leaked(): Entry[] {
    return this.#entries.filter(({ closings, isOpen }) => (isOpen ? isOpen() : closings.length === 0));
  }

  problems(label: (member: string) => string): string[] {
    const opened = ({ opening }: Entry): string => `${printUse(label(opening.member), opening)}\n  at ${opening.site}`;
    const closed = ({ closings }: Entry): string => indent(closings.map((site) => `closed at ${site}`).join("\n"));
    return [
      ...this.leaked
        .filter(({ handle }) => !this.excused.has(handle))
        .map((entry) => `Never closed: the handle from ${opened(entry)}`),
      ...this.#entries
        .filter(({ closings }) => closings.length > 1)
        .map((entry) => `Closed ${entry.closings.length} times: the handle from ${opened(entry)}\n${closed(entry)}`),
    ];
  }
}
