// The file format, which docs/recording.md specifies. Users keep these files, so version 1 can never change its
// meaning: anything that an older reader would misread needs a new version.

export const formatName = "policybind recording";
export const formatVersion = 1;

/** An object with a `$` stands for a value that JSON lacks. */
export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };
export type Path = (string | number)[];

/** The members that the handles of one class have. */
export interface Shape {
  kind: "object" | "function" | "emitter" | "stream";
  methods: string[];
  properties: string[];
  /** For a stream, the options of its `Duplex`. */
  options?: JsonObject;
}

/** A change that the binding made to an argument: bytes at an offset, a new value, or with no value a deletion. */
export interface Fill {
  path: Path;
  offset?: number;
  value?: Json;
}

export const verbs = ["call", "new", "get", "set", "delete", "has", "keys", "answer", "abort"] as const;

/** What the code did. */
export interface Action {
  do: (typeof verbs)[number];
  /** The handle; none for the binding. */
  on?: number;
  member?: string;
  args?: Json[];
  /** Set if a later event may fill in, or name, this call's arguments. */
  id?: number;
  during?: Entry[];
  fills?: Fill[];
  returns?: Json;
  throws?: Json;
}

export const eventKinds = ["callback", "emit", "resolve", "reject"] as const;

/** What the binding did. */
export interface Event {
  event: (typeof eventKinds)[number];
  /** The callback, handle or promise. */
  on: number;
  name?: string;
  this?: Json;
  args?: Json[];
  /** The `id` of the call that `fills` and argument references belong to. */
  of?: number;
  fills?: Fill[];
  /** It came before any tick or promise that the event before it caused. */
  sameTick?: true;
}

export type Entry = Action | Event;

export interface Recording {
  /** `binding` is the shape of the binding itself, which is handle 0. */
  shapes: Record<string, Shape>;
  entries: Entry[];
}

export const isAction = (entry: Entry): entry is Action => "do" in entry;

export const isJsonObject = (json: unknown): json is JsonObject =>
  typeof json === "object" && json !== null && !Array.isArray(json);

export const tagIn = (json: Json | undefined): Json | undefined => (isJsonObject(json) ? json.$ : undefined);

export function* allEntries(entries: readonly Entry[]): Generator<Entry> {
  for (const entry of entries) {
    yield entry;
    if (isAction(entry) && entry.during) yield* allEntries(entry.during);
  }
}
