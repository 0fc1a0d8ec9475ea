// What keeps secrets out of a file: the user's hook, and then our own search for credentials.
import { remember } from "../../runtime/shared.js";
import { unspell, withBytes } from "./bytes.js";
import { hideCredentials, hideInChunk } from "./credentials.js";
import { RecordingError } from "./error.js";
import { allEntries, isAction, isJsonObject, tagIn, type Action, type Entry, type JsonObject } from "./format.js";
import type { RecordingOptions } from "./options.js";
import { inAnyCase, redactBytes, redactEntry } from "./redact.js";

interface Filter {
  entry<E extends Entry>(entry: E): E;
  chunk(bytes: Buffer, isSent: boolean): Buffer;
  /** What it finds, and what to do if that is split. */
  readonly subject: string;
  readonly fix: string;
}

function filtersOf({ redact, hideCredentials: hides = true }: RecordingOptions): Filter[] {
  const filters: Filter[] = [];
  if (redact) {
    filters.push({
      entry: (entry) => redactEntry(entry, inAnyCase(redact)),
      chunk: (bytes) => redactBytes(bytes, redact),
      subject: "Text that the redact hook changes",
      fix: "make the hook match less",
    });
  }
  const fix = "set `hideCredentials: false`";
  if (hides) filters.push({ entry: hideCredentials, chunk: hideInChunk, subject: "A credential", fix });
  return filters;
}

/** Which stream, and which direction, an entry carries a chunk of. */
function flowOf(entry: Entry | undefined): string | undefined {
  const chunk = entry?.args?.[0];
  if (!entry?.on || (tagIn(chunk) !== "bytes" && typeof chunk !== "string")) return undefined;
  if (isAction(entry)) return entry.member === "write" ? `written to handle ${entry.on}` : undefined;
  return entry.name === "data" ? `read from handle ${entry.on}` : undefined;
}

const chunkOf = ({ args }: Entry): Buffer =>
  typeof args![0] === "string" ? Buffer.from(args![0]) : unspell(args![0] as JsonObject);

const joined = (entries: Entry[]): Buffer => Buffer.concat(entries.map(chunkOf));

/** Whether the filter finds the same in the chunks one by one as in all of them together. */
function isWhole(chunks: Entry[], filter: Filter): boolean {
  if (chunks.length < 2) return true;
  const filtered = (bytes: Buffer): Buffer => filter.chunk(bytes, isAction(chunks[0]!));
  return filtered(joined(chunks)).equals(Buffer.concat(chunks.map((chunk) => filtered(chunkOf(chunk)))));
}

/** Joins chunks that arrived one after another, where a secret lies across them. */
function joinSplitSecrets(entries: readonly Entry[], filter: Filter): Entry[] {
  const runs: Entry[][] = [];
  for (const entry of entries) {
    const flow = isAction(entry) ? undefined : flowOf(entry);
    if (flow && flow === flowOf(runs.at(-1)?.[0])) runs.at(-1)!.push(entry);
    else runs.push([entry]);
  }
  return runs.flatMap((run) => {
    if (isWhole(run, filter)) return run;
    const chunk = run[0]!.args![0]!;
    return [{ ...run[0]!, args: [isJsonObject(chunk) ? withBytes(chunk, joined(run)) : joined(run).toString()] }];
  });
}

function apply(recorded: readonly Entry[], filter: Filter): Entry[] {
  const entries = joinSplitSecrets(recorded, filter);
  const flows = new Map<string | undefined, Entry[]>();
  for (const entry of allEntries(entries)) remember(flows, flowOf(entry), () => []).push(entry);
  for (const [flow, chunks] of flows) {
    if (flow === undefined || isWhole(chunks, filter)) continue;
    throw new RecordingError(
      "RECORDING_SECRET_SPLIT",
      `${filter.subject} is split between the chunks ${flow}, so part of it would be stored. ` +
        `Nothing was written. Send it in one piece, or ${filter.fix}.`,
    );
  }
  return entries.map((entry) => filter.entry(entry));
}

export const withoutSecrets = (entries: Entry[], options: RecordingOptions): Entry[] =>
  filtersOf(options).reduce(apply, entries);

/** An action as it would be stored now, and as it is in a file that was written before credentials were hidden. */
export function storedForms(action: Action, options: RecordingOptions): [now: Action, before: () => Action] {
  return [
    filtersOf(options).reduce((filtered, filter) => filter.entry(filtered), action),
    () => (options.redact ? redactEntry(action, options.redact) : action),
  ];
}
