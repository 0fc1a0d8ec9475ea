import { policy } from "policybind";
import type { Find, FindData } from "../bindings/find/policy.js";

/** The names in `folder`, with a slash after each directory. It throws rather than give a part of the list. */
export function listDirectory<T extends Find>(folder: string): string[] {
  const T = policy<T>();
  const names: string[] = [];
  const data: FindData = { name: "", isDirectory: false };
  const search = T.findFirst(folder, data);
  if (search !== null) {
    do names.push(data.isDirectory ? `${data.name}/` : data.name);
    while (T.findNext(search, data));
  }
  // Read before closing, which may overwrite it.
  const reason = T.lastError;
  if (search !== null) T.findClose(search);
  if (reason !== "no-more-files") throw new Error(`Cannot list ${folder}: ${reason}`);
  return names;
}
