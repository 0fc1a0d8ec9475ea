// Descriptors 0 to 2, and the devices that every program may count on.
import { constants } from "node:fs";
import type { OpenFile } from "../fs/fake/disk/disk.js";
import { DEVICE, Inode, type Device } from "../fs/fake/disk/inode.js";
import { unmodelled } from "../fs/fake/errors.js";
import type { FakeProcess, FakeProcessOptions } from "../process/fake/index.js";

const names = ["/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/null"];
const nothing = new Uint8Array(0);

function reader(stdin: FakeProcessOptions["stdin"] = ""): Device["read"] {
  let rest = typeof stdin === "string" ? Buffer.from(stdin) : stdin;
  return (most) => {
    if (!ArrayBuffer.isView(rest)) throw unmodelled("reading a stream by descriptor", "Give `stdin` as text or bytes.");
    const bytes = rest.subarray(0, most);
    rest = rest.subarray(bytes.length);
    return bytes;
  };
}

export function devices(
  host: FakeProcess,
  stdin: FakeProcessOptions["stdin"],
): (name: string | number) => OpenFile | undefined {
  const files: OpenFile[] = [];
  function open(index: number): OpenFile {
    const node = new Inode(1, { mode: DEVICE | 0o666, uid: 0, gid: 0, atime: 0, mtime: 0, ctime: 0, birthtime: 0 });
    const output = index === 1 ? host.stdout : index === 2 ? host.stderr : undefined;
    node.device = { read: index === 0 ? reader(stdin) : () => nothing, write: (bytes) => void output?.write(bytes) };
    return { link: { name: names[index]!, parent: undefined, node }, flags: constants.O_RDWR, position: 0 };
  }
  return (name) => {
    const index = typeof name === "string" ? names.indexOf(name) : name <= 2 ? name : -1;
    return index < 0 ? undefined : (files[index] ??= open(index));
  };
}
