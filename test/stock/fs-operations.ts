import { promisify } from "node:util";
import fc from "fast-check";
import type { Fs } from "policybind/fs";

type Argument = string | number | object | undefined | null;

export interface Operation {
  name: string;
  form: "sync" | "callback" | "promise";
  /** A leading "@" stands for the folder under test, and `{ open: n }` for the nth descriptor that was opened. */
  args: Argument[];
}

const one = fc.constantFrom;
const name = one("a", "a", "a", "b", "b", "c");
const plain = fc.oneof(
  { arbitrary: name, weight: 5 },
  fc.array(name, { minLength: 2, maxLength: 3 }).map((names) => names.join("/")),
  { arbitrary: fc.tuple(name, name).map((names) => names.join("/")), weight: 2 },
);
// No target has "." or "..", so a link leads only downwards, and no path can leave the folder.
const target = fc.oneof(
  plain,
  plain.map((path) => `@/${path}`),
  plain.map((path) => `${path}/`),
);
const simplePath = plain.map((path) => `@/${path}`);
const path = fc.oneof(
  { arbitrary: simplePath, weight: 6 },
  fc.tuple(simplePath, one("/", "/.", "/..", "/../b", "//a", "/./a")).map((parts) => parts.join("")),
);
const data = one("", "x", "hello", "é€ and more");
const flags = one("r", "r+", "w", "w+", "wx", "a", "a+", "ax");
const fd = fc.nat(2).map((open) => ({ open }));
const position = one(null, 0, 2, 20);

const shapes: Record<string, fc.Arbitrary<Argument>[]> = {
  mkdir: [path, one(undefined, { mode: 0o750 })],
  "mkdir all": [simplePath, one({ recursive: true })],
  writeFile: [
    path,
    data,
    fc.oneof(one(undefined), fc.record({ flag: flags.filter((flag) => flag !== "r"), mode: one(0o666, 0o400) })),
  ],
  appendFile: [path, data],
  readFile: [path, one("utf8", "hex")],
  readdir: [path, one(undefined, { withFileTypes: true })],
  "readdir all": [simplePath, one({ recursive: true })],
  cp: [
    simplePath,
    simplePath,
    fc.record({
      recursive: one(true, true, false),
      force: fc.boolean(),
      errorOnExist: fc.boolean(),
      verbatimSymlinks: one(true),
    }),
  ],
  stat: [path],
  lstat: [path],
  access: [path],
  unlink: [path],
  rmdir: [path],
  rm: [simplePath],
  "rm all": [simplePath, one({ recursive: true })],
  rename: [path, path],
  copyFile: [path, path, one(0, 1)],
  link: [path, path],
  symlink: [target, path],
  readlink: [path],
  realpath: [path],
  truncate: [path, one(0, 2, 9)],
  chmod: [path, one(0o755, 0o700, 0o555, 0o644, 0o333, 0)],
  utimes: [path, one(1000), one(2000)],
  lutimes: [path, one(1000), one(2000)],
  open: [path, flags],
  fchmod: [fd, one(0o600, 0o700)],
  futimes: [fd, one(1000), one(2000)],
  fsync: [fd],
  "writeFile by descriptor": [fd, data.filter(Boolean)],
  close: [fd],
  read: [fd, one({ bytes: 4 }), one(0), one(1, 4), position],
  write: [fd, data.filter(Boolean), position],
  fstat: [fd],
  ftruncate: [fd, one(0, 3)],
  "readFile by descriptor": [fd, one("hex")],
};
const weights = { mkdir: 3, "mkdir all": 2, writeFile: 3, symlink: 3, rename: 3, open: 3, utimes: 3 };

function formsOf(key: string): Operation["form"][] {
  // Node's callback form gives "" where a descriptor cannot be read, which is not worth copying.
  if (key === "readFile by descriptor") return ["sync"];
  // The other forms are still deleting after they have reported a failure.
  if (key === "rm all") return ["sync"];
  // Newer Node has a separate program for the synchronous form, with other errors.
  if (key === "cp") return ["promise"];
  if (key === "readdir all" || key === "writeFile by descriptor") return ["sync"];
  return key === "open" || shapes[key][0] === fd ? ["sync", "callback"] : ["sync", "callback", "promise"];
}

const operation: fc.Arbitrary<Operation> = fc.oneof(
  ...Object.entries(shapes).map(([key, args]) => ({
    weight: weights[key] ?? 1,
    arbitrary: fc.record({
      name: one(key.split(" ")[0]),
      form: one(...formsOf(key)),
      args: fc.tuple(...args),
    }),
  })),
);

/** Without something to work on, most operations would only fail with ENOENT. */
const furnishing = (
  [
    ["mkdir", "@/a"],
    ["mkdir", "@/a/a"],
    ["writeFile", "@/a/b", "text"],
    ["open", "@/b", "w+"],
  ] as const
).map(([name, ...args]): Operation => ({ name, form: "sync", args }));

export const sequence: fc.Arbitrary<Operation[]> = fc
  .tuple(one(4, 4, 2, 0), fc.array(operation, { minLength: 1, maxLength: 40, size: "max" }))
  .map(([count, operations]) => [...furnishing.slice(0, count), ...operations])
  // Node's versions disagree on listing, recursively, a directory that may not be searched.
  .map((operations) =>
    operations.some(({ name }) => /chmod/.test(name))
      ? operations.filter(({ name, args }) => name !== "readdir" || !(args[1] as any)?.recursive)
      : operations,
  )
  // `access` asks about the real user, and the test can change only the effective one.
  .map((operations) => operations.filter(({ name }) => name !== "access" || process.getuid?.() !== 0));

/** The part of a result that does not depend on the kind of file system. */
function comparable(value: any): unknown {
  if (Array.isArray(value)) return value.map((entry) => JSON.stringify(comparable(entry))).sort();
  if (typeof value !== "object" || value === null) return value;
  if ("bytesRead" in value) return value.bytesRead;
  if ("bytesWritten" in value) return value.bytesWritten;
  if ("name" in value)
    return [value.name, value.parentPath, value.isFile(), value.isDirectory(), value.isSymbolicLink()];
  // Whether it still has the time that `utimes` gave it.
  const isUnmodified = value.mtimeMs === 2_000_000;
  return value.isDirectory()
    ? [value.mode, isUnmodified]
    : [value.mode, isUnmodified, value.size, value.nlink, value.isFile(), value.isSymbolicLink()];
}

/** Everything under `folder`. It opens up what the operations have locked, so that the folder can be removed. */
function contents(fs: Fs, folder: string): unknown {
  const stats = fs.lstatSync(folder);
  if (stats.isSymbolicLink()) return fs.readlinkSync(folder);
  fs.chmodSync(folder, 0o700);
  if (stats.isFile()) return [comparable(stats), fs.readFileSync(folder, "hex")];
  return [
    comparable(stats),
    fs
      .readdirSync(folder)
      .sort()
      .map((entry) => [entry, contents(fs, `${folder}/${entry}`)]),
  ];
}

/** What each operation gives, then what is left in `root`. */
export async function perform(fs: Fs, root: string, operations: readonly Operation[]): Promise<unknown[]> {
  const open: number[] = [];
  const outcomes: unknown[] = [];
  let isDefined = true;
  for (const { name, form, args: given } of operations) {
    const args = given.map((argument: any) => {
      if (typeof argument === "string") return argument.replace(/^@/, root);
      if (argument?.bytes) return Buffer.alloc(argument.bytes);
      // A number that neither file system has given out.
      return argument?.open === undefined ? argument : (open[argument.open % open.length] ?? 999_999);
    });
    while (args.at(-1) === undefined) args.pop();
    const call = { sync: fs[`${name}Sync`], callback: promisify(fs[name]), promise: fs.promises[name] }[form];
    try {
      const value = await call(...args);
      if (name === "open") open.push(value);
      if (name === "close") open.splice(open.indexOf(args[0]), 1);
      outcomes.push([name, name === "open" || comparable(value), args.filter(Buffer.isBuffer).map(String)]);
    } catch (error: any) {
      const { code, syscall, dest } = error;
      // Only newer Node names the file when a read or write of a whole file fails.
      const path = syscall === "read" || syscall === "write" ? undefined : error.path;
      // These are loops in Node, and the step that they blame depends on the form of the call and on Node's version.
      const isLoop = name === "cp" || ((args[1] as any)?.recursive && (name !== "mkdir" || form !== "sync"));
      outcomes.push(isLoop ? { name, failed: true } : { name, code, syscall, path, dest });
      // What is left then depends on the order in which the file system lists a directory.
      if (isLoop && name === "rm" && code !== "ENOENT" && code !== "ENOTDIR") isDefined = false;
      if (name === "cp") isDefined = false;
      if (!isDefined) break;
    }
  }
  for (const descriptor of open) fs.closeSync(descriptor);
  const left = contents(fs, root);
  return isDefined ? [...outcomes, left] : outcomes;
}
