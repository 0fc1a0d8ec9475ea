import { Trail } from "../../source/files.js";
import { absolutePath, extensionOf } from "../../source/paths.js";
import type { Bundle } from "../bundle/index.js";
import type { TestFile } from "./discover.js";

/** What a watching run remembers, so that a change runs only the files that it can affect, and those yet to pass. */
export class Affected {
  /** All that any round has read. A file that is not run again still needs watching. */
  readonly inputs = new Trail();
  /** For each test file, the files that its code was made from. */
  readonly #sources = new Map<string, Set<string>>();
  readonly #passed = new Set<string>();

  noteChanges(changed: readonly string[]): void {
    for (const path of changed) {
      const users = [...this.#sources].filter(([, sources]) => sources.has(path));
      for (const [file] of users) this.#passed.delete(file);
      // Configuration, or a new file, may change where any import leads.
      if (users.length === 0 || extensionOf(path) === "") this.#passed.clear();
    }
  }

  select(files: readonly TestFile[]): readonly TestFile[] {
    const due = files.filter(({ path }) => !this.#passed.has(path));
    return due.length > 0 ? due : files;
  }

  noteBundle({ metafile: { inputs }, dependencies }: Bundle, files: readonly TestFile[]): void {
    const paths = new Map(Object.keys(inputs).map((input) => [input, absolutePath(input)]));
    const names = new Map([...paths].map(([input, path]) => [path, input]));
    for (const { path: file } of files) {
      const reached = new Set([names.get(file)!]);
      for (const input of reached) for (const { path } of inputs[input]?.imports ?? []) reached.add(path);
      const sources = [...reached].flatMap((input) => paths.get(input) ?? []);
      this.#sources.set(file, new Set(sources.flatMap((path) => [path, ...(dependencies.get(path)?.files ?? [])])));
    }
  }

  notePassed(files: readonly string[]): void {
    for (const file of files) this.#passed.add(file);
  }
}
