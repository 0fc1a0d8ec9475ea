// Whether the entries of a file, each of which is well formed, fit together.
import { allEntries, isAction, isJsonObject, tagIn, type Action, type Entry, type Event } from "./format.js";
import type { Json, JsonObject, Recording, Shape } from "./format.js";

function* taggedIn(json: unknown): Generator<JsonObject> {
  if (typeof json !== "object" || json === null) return;
  if (isJsonObject(json) && "$" in json) yield json;
  for (const part of Object.values(json)) yield* taggedIn(part);
}

/** What the binding gave the code in this entry. */
const givenIn = (entry: Entry): unknown[] =>
  isAction(entry) ? [entry.returns, entry.throws, entry.fills] : [entry.this, entry.args, entry.fills];

const isChunk = (json: Json | undefined): boolean => typeof json === "string" || tagIn(json) === "bytes";

class Survey {
  /** By id: "promise", "signal", "webStream", or the name of a shape after a space. */
  readonly #kinds = new Map<Json | undefined, string>([[0, " binding"]]);
  readonly #bodies = new Set<Json | undefined>();
  readonly #calls = new Map<number, Action>();
  readonly #ended = new Set<number>();
  /** The callbacks of a stream's writes, and whether each has been called. */
  readonly #completions = new Map<Json | undefined, boolean>();
  readonly #own = new Set<Json | undefined>();

  constructor(private readonly shapes: Recording["shapes"]) {}

  #shapeOf(id: number | undefined): Shape | undefined {
    const kind = this.#kinds.get(id);
    return kind?.startsWith(" ") ? this.shapes[kind.slice(1)] : undefined;
  }

  /** Notes what an entry brings in. */
  note(entry: Entry): string | undefined {
    for (const { $, id, shape, body } of taggedIn(givenIn(entry))) {
      if ($ === "Response" && isJsonObject(body)) this.#bodies.add(body.id);
      if ($ === "space" || $ === "unknown" || $ === "Request") return `gives the code a value of kind "${$}"`;
      if (!["handle", "promise", "signal", "webStream"].includes($ as string)) continue;
      const kind = $ === "handle" ? ` ${shape as string}` : ($ as string);
      if ((this.#kinds.get(id) ?? kind) !== kind) return `gives the id ${id as number} to a second thing`;
      this.#kinds.set(id, kind);
    }
    if (!isAction(entry)) return undefined;
    for (const { $, id } of taggedIn(entry.args)) if ($ === "callback" || $ === "ownSignal") this.#own.add(id);
    const isTraffic = /^(write|end)$/.test(entry.member ?? "") && this.#shapeOf(entry.on)?.kind === "stream";
    for (const { $, id } of taggedIn(isTraffic && entry.args)) if ($ === "callback") this.#completions.set(id, false);
    if (entry.id === undefined) return undefined;
    if (this.#calls.has(entry.id)) return `has the id ${entry.id} of another call`;
    return void this.#calls.set(entry.id, entry);
  }

  check(entry: Entry): string | undefined {
    const call = isAction(entry) ? entry : this.#calls.get(entry.of!);
    const values = [...taggedIn(givenIn(entry))];
    const paths = [...values.filter(({ $ }) => $ === "argument"), ...(entry.fills ?? [])].map(
      ({ path }) => path as Json[],
    );
    if (paths.some(([index]) => call?.args?.[index as number] === undefined))
      return "refers to an argument that no call has";
    if (values.some(({ $, id }) => ($ === "callback" || $ === "ownSignal") && !this.#own.has(id)))
      return "hands back a callback or signal that the code never gave";
    if (entry.fills?.some(({ offset, value }) => offset !== undefined && tagIn(value) !== "bytes"))
      return "fills a buffer with something other than bytes";
    if (!isAction(entry)) return entry.event === "callback" ? this.#checkCallback(entry) : this.#checkEvent(entry);
    return "returns" in entry && "throws" in entry ? "both returns and throws" : undefined;
  }

  #checkCallback({ on }: Event): string | undefined {
    if (this.#completions.get(on)) return "finishes a write for the second time";
    if (this.#completions.has(on)) this.#completions.set(on, true);
    return undefined;
  }

  #checkEvent({ event, on, name, args = [] }: Event): string | undefined {
    const kind = this.#kinds.get(on);
    // The player reports an id that it does not know.
    if (kind === undefined) return undefined;
    const shape = this.#shapeOf(on);
    const sort = shape?.kind ?? kind;
    const names = { signal: /^abort$/, webStream: /^(data|end|error)$/, stream: /^/, emitter: /^/ }[sort];
    const fits = event === "emit" ? name !== undefined && names?.test(name) : sort === "promise" && name === undefined;
    if (!fits) return `is an event that ${sort} ${on} cannot have`;
    if (sort === "emitter" || sort === "signal" || (sort === "stream" && name !== "data" && name !== "end"))
      return undefined;
    if (this.#ended.has(on)) return `comes after ${sort} ${on} has ended`;
    if (name !== "data") return void this.#ended.add(on);
    const takesAnything = sort === "stream" ? shape!.options!.readableObjectMode : !this.#bodies.has(on);
    return takesAnything || isChunk(args[0]) ? undefined : "has no chunk";
  }
}

export function checkConsistency({ shapes, entries }: Recording, reject: (problem: string) => never): void {
  const survey = new Survey(shapes);
  const all = [...allEntries(entries)];
  for (const pass of ["note", "check"] as const) {
    for (const [index, entry] of all.entries()) {
      const problem = survey[pass](entry);
      if (problem) reject(`entry ${index + 1} ${problem}`);
    }
  }
}
