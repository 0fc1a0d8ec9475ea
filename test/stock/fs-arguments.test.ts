// Each argument of each call is replaced in turn by an odd value. The fake must answer as Node does, and at the same moment.
import * as nodeFs from "node:fs";
import { inspect } from "node:util";
import { fakeFs } from "policybind/fs/mock";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";

const [file, dir, fresh, link, fd, bytes, list] = ["file", "dir", "fresh", "link", "fd", "bytes", "list"].map(Symbol);
// prettier-ignore
const calls: [string, ...unknown[]][] = [
  ["access", file, 0], ["appendFile", file, "x", {}], ["chmod", file, 0o600], ["copyFile", file, fresh, 0],
  ["cp", file, fresh, {}], ["link", file, fresh], ["lstat", file], ["mkdir", fresh, {}], ["open", file, "r", 0o666],
  ["opendir", dir, {}], ["readdir", dir, {}], ["readFile", file, {}], ["readlink", link, {}], ["rename", file, fresh],
  ["rm", file, {}], ["rmdir", dir, {}], ["stat", file], ["statfs", file], ["truncate", file, 1], ["unlink", file],
  ["utimes", file, 1, 2], ["writeFile", file, "x", {}], ["fchmod", fd, 0o600], ["fstat", fd], ["fsync", fd],
  ["ftruncate", fd, 1], ["futimes", fd, 1, 2], ["read", fd, bytes, 1, 2, 1], ["read", fd, bytes, {}],
  ["readv", fd, list, 1], ["write", fd, bytes, 1, 2, 1], ["write", fd, "abc", 1, "utf8"], ["writev", fd, list, 1],
];
const odd = [
  undefined,
  null,
  true,
  -1,
  1.5,
  9,
  NaN,
  2n,
  "",
  "utf9",
  {},
  { recursive: 1 },
  { flag: "z" },
  { signal: 1 },
];

const skipped = [
  // Node fails inside itself.
  /^(read|write|append)File(Sync)? argument 1: (-1|2n)/,
  // It has every flag, some of which the fake refuses.
  /^open\w* argument 2: -1/,
  // Node's own versions disagree.
  /^truncate(Sync)? argument 1: (-1|1.5|NaN)/,
  /^(write argument 2: ''|read argument 3: undefined)/,
  /^(cp|mkdir|rmdir|readdir)\w* argument \d: \{ (recursive|signal)/,
];

const untouched = new Set<unknown>();

function furnish(fs: any, root: string): void {
  for (const entry of fs.readdirSync(root)) fs.rmSync(`${root}/${entry}`, { recursive: true });
  fs.writeFileSync(`${root}/file`, "hello");
  fs.mkdirSync(`${root}/dir`);
  fs.symlinkSync("file", `${root}/link`);
}

async function outcomeOf(fs: any, root: string, name: string, form: string, given: unknown[]): Promise<unknown> {
  if (!untouched.delete(fs)) furnish(fs, root);
  const open = fs.openSync(`${root}/file`, "r+");
  const values = new Map<unknown, unknown>([
    [fd, open],
    [bytes, Buffer.from("ABCD")],
    [list, [Buffer.from("AB")]],
  ]);
  const args = given.map((arg) => values.get(arg) ?? (typeof arg === "symbol" ? `${root}/${arg.description}` : arg));
  let when = "at once";
  try {
    let result =
      form === "Sync" ? fs[`${name}Sync`](...args) : form === "Promise" ? fs.promises[name](...args) : undefined;
    if (form === "") {
      let done!: (error: unknown, value: unknown) => void;
      result = new Promise((resolve, reject) => (done = (error, value) => (error ? reject(error) : resolve(value))));
      fs[name](...args, done);
    }
    when = "later";
    const value = await result;
    if (name === "open" && typeof value === "number") fs.closeSync(value);
    else await value?.close?.();
    const left = fs.readdirSync(root).sort().join();
    const shown = name === "open" ? typeof value : typeof value === "object" ? "object" : value;
    return `${shown} ${left} ${values.get(bytes)} ${fs.readFileSync(open, "latin1")}`;
  } catch (error: any) {
    if (error.code === "ERR_INVALID_ARG_TYPE") untouched.add(fs);
    return `${error.code ?? error.name} ${when}`;
  } finally {
    fs.closeSync(open);
  }
}

if (process.platform !== "linux") test("the fake can be made", () => assert.equal(fakeFs().snapshot(), {}));
else
  test("odd arguments are taken or refused as Node does", async () => {
    const root = new Project({ file: "" }).folder;
    const memory = fakeFs({}, { cwd: root });
    const differences: string[] = [];
    for (const [name, ...usual] of calls) {
      for (const form of usual[0] === fd ? ["Sync", ""] : ["Sync", "", "Promise"]) {
        for (const [index, arg] of usual.entries()) {
          for (const value of odd) {
            // Text would be a path outside the folder, and 9 might be one of this process's descriptors.
            if (typeof arg === "symbol" && (value === "utf9" || value === 9)) continue;
            const label = `${name}${form} argument ${index + 1}: ${inspect(value)}`;
            if (skipped.some((pattern) => pattern.test(label))) continue;
            const args = usual.with(index, value);
            const [real, fake] = [
              await outcomeOf(nodeFs, root, name, form, args),
              await outcomeOf(memory, root, name, form, args),
            ];
            if (real !== fake) differences.push(`${label}: Node ${real}; fake ${fake}`);
          }
        }
      }
    }
    assert.is(differences.length, 0, differences.join("\n"));
  });

test.run();
