import path from "node:path";

const drive = /^(?:[\\/]{2}[?.][\\/])?[a-z]:/i;

/** How paths are spelt. On Windows, a backslash is a slash and every drive is the one disk. */
export class Paths {
  readonly #isWindows = path.sep === "\\" || process.platform === "win32";

  /** The path as the disk knows it. */
  plain(given: string): string {
    if (!this.#isWindows || given === "") return given;
    return given.replace(drive, "").replaceAll("\\", "/") || ".";
  }

  /** The functions of node:path that keep to the way in which `given` is spelt. */
  styleOf(given: string): typeof path.posix {
    return this.#isWindows && (given.includes("\\") || drive.test(given)) ? path.win32 : path.posix;
  }

  /** An absolute path of the disk, spelt like `given`. */
  like(given: string, plain: string): string {
    return this.styleOf(given) === path.posix ? plain : (drive.exec(given)?.[0] ?? "") + plain.replaceAll("/", "\\");
  }
}
