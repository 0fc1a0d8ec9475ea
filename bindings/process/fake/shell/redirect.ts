import type { Parent } from "../parent.js";
import type { Redirection } from "./parse.js";
import { expandOne, unsupported, type Place } from "./words.js";

export type Sink = (data: string | Uint8Array) => void;

/** The standard descriptors of a command. Without `input` it reads the shell's own. */
export interface Descriptors {
  readonly input: Buffer | undefined;
  readonly stdout: Sink;
  readonly stderr: Sink;
}

const isNothing = (path: string, { isWindows }: Parent): boolean => (isWindows ? /^nul$/i : /^\/dev\/null$/).test(path);

/** Throws the disk's error if a file cannot be opened. */
export function redirect(
  from: Descriptors,
  { fd, operator, target }: Redirection,
  place: Place,
  parent: Parent,
): Descriptors {
  const name = expandOne(target, place.variables);
  const stream = fd === 1 ? "stdout" : "stderr";
  if (operator === ">&") return { ...from, [stream]: name === "1" ? from.stdout : from.stderr };
  if (isNothing(name, parent)) return fd === 0 ? { ...from, input: Buffer.alloc(0) } : { ...from, [stream]: () => {} };

  const { readFileSync, writeFileSync, appendFileSync } = parent.fs ?? {};
  if (!readFileSync || !writeFileSync || !appendFileSync)
    throw unsupported(`"${operator} ${target}" without the \`fs\` option`);
  const path = place.resolve(name);
  if (operator === "<") return { ...from, input: readFileSync(path) };
  (operator === ">" ? writeFileSync : appendFileSync)(path, "");
  return { ...from, [stream]: (data: string | Uint8Array) => appendFileSync(path, data) };
}
