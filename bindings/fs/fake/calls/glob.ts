// `fs.glob`, of Node 22 and later. It walks the disk name by name, and leaves each name's matching to Node.
import type { Dirent } from "node:fs";
import path, { posix } from "node:path";
import { invalidType } from "../../../support/errors.js";
import { toObject, toPath } from "../arguments.js";
import type { Inode } from "../disk/inode.js";
import { ignoring, unmodelled, unreachable } from "../errors.js";
import { job, type Caller, type Task } from "../tasks.js";
import { direntOf, scan, type Entry } from "./listing.js";

const isMagic = (segment: string): boolean => /[*?[{]|[!+@]\(/.test(segment);

/** Expands lists in braces, which can hold slashes. */
function expand(pattern: string): string[] {
  const list = /\{([^{}]*,[^{}]*)\}/.exec(pattern);
  if (!list) return [pattern];
  const [before, after] = [pattern.slice(0, list.index), pattern.slice(list.index + list[0].length)];
  return list[1]!.split(",").flatMap((choice) => expand(before + choice + after));
}

function toPatterns(name: string, given: unknown): string[] {
  const patterns: unknown[] = Array.isArray(given) ? given : [given];
  for (const pattern of patterns) if (typeof pattern !== "string") throw invalidType(name, "of type string", pattern);
  return (patterns as string[]).flatMap(expand);
}

export function glob({ machine }: Caller, given: unknown, second: unknown): Task<(string | Dirent)[]> {
  const { cwd = ".", exclude, withFileTypes, followSymlinks } = toObject(second);
  if (followSymlinks) throw unmodelled("the followSymlinks option of glob", "Test that in a real folder.");
  if (exclude !== undefined && typeof exclude !== "function" && !Array.isArray(exclude))
    throw invalidType("options.exclude", "of type function or string[]", exclude);
  const patterns = toPatterns("patterns", given).map((pattern) => machine.paths.plain(pattern.replaceAll("\\", "/")));
  const base = machine.resolve(toPath(cwd));
  const banned = Array.isArray(exclude) ? toPatterns("options.exclude", exclude) : [];
  const found = new Map<string, string | Dirent>();

  const fullPath = (name: string): string => posix.resolve(base, name);
  const entryOf = (name: string, node: Inode): Entry => {
    const { base: last, dir } = posix.parse(fullPath(name));
    return { name: last, node, parentPath: dir };
  };
  const isBanned = (name: string): boolean => banned.some((one) => posix.matchesGlob(fullPath(name), fullPath(one)));
  const isRefused = (entry: Entry): unknown =>
    typeof exclude === "function" && exclude(withFileTypes ? direntOf(entry) : entry.name);

  /** As in Node, an `exclude` function is asked only about the entries that `**` looks at. */
  function* visit(at: string, segments: string[], isAfterStars = false): Task {
    const node = machine.peek(fullPath(at), false)?.node;
    if (!node || isBanned(at)) return;
    const [segment, ...rest] = segments;
    if (segment === undefined) {
      const name = posix.normalize(at);
      return void found.set(name, withFileTypes ? direntOf(entryOf(at, node)) : name.replaceAll("/", path.sep));
    }
    if (segment === "**") yield* visit(at, rest, true);
    if (!machine.peek(fullPath(at))?.node.isDirectory) return;
    if (!isMagic(segment) && !(isAfterStars && /^[^.]/.test(segment)))
      return yield* visit(posix.join(at, segment), rest);
    for (const entry of (yield* job(() => ignoring(unreachable, () => scan(machine, "scandir", fullPath(at))))) ?? []) {
      const isStars = segment === "**";
      const fits = isStars ? !entry.name.startsWith(".") : posix.matchesGlob(entry.name, segment);
      if (!fits || ((isStars || isAfterStars) && isRefused(entry))) continue;
      // A wildcard does not lead through a symbolic link.
      if (entry.node.isDirectory) yield* visit(posix.join(at, entry.name), isStars ? segments : rest);
      else if (rest.length === 0) yield* visit(posix.join(at, entry.name), rest);
    }
  }

  return (function* () {
    for (const pattern of patterns.filter(Boolean))
      yield* visit(pattern.startsWith("/") ? "/" : ".", pattern.replace(/^\/+/, "").split(/\/+/));
    return [...found.values()];
  })();
}
