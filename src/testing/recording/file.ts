import { builtin, RecordingError, type RecordingErrorCode } from "./error.js";
import { formatName, formatVersion, type Recording } from "./format.js";
import { validate } from "./validate.js";

/** Half of the longest string that V8 can hold. */
const sizeLimit = 256 * 2 ** 20;

const tooLarge = (path: string): RecordingError =>
  new RecordingError(
    "RECORDING_TOO_LARGE",
    `${path} is over 256 MiB, the limit for a recording. Record less traffic, or use several recordings.`,
  );

export const pathOf = (file: string | URL): string =>
  typeof file === "string" ? builtin("node:path").resolve(file) : builtin("node:url").fileURLToPath(file);

/** An entry to a line, so that a diff of two recordings shows the calls that differ. */
function serialise(path: string, { shapes, entries }: Recording): string {
  let size = 0;
  const line = (prefix: string, value: unknown): string => {
    const text = `    ${prefix}${JSON.stringify(value)}`;
    if ((size += Buffer.byteLength(text) + 2) > sizeLimit - 1024) throw tooLarge(path);
    return text;
  };
  const shapeLines = Object.entries(shapes).map(([name, shape]) => line(`${JSON.stringify(name)}: `, shape));
  return [
    `{\n  "format": "${formatName}",\n  "version": ${formatVersion},`,
    `  "shapes": {\n${shapeLines.join(",\n")}\n  },`,
    `  "entries": [\n${entries.map((entry) => line("", entry)).join(",\n")}\n  ]\n}\n`,
  ].join("\n");
}

/** Recording over a file is how it is updated, but a slip in the name must not cost the user some other file. */
export function checkReplaceable(path: string): void {
  const fs = builtin("node:fs");
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && stats.size === 0)) return;
  if (stats.isFile() && stats.size <= sizeLimit && textOf(fs.readFileSync(path)).includes(`"${formatName}"`)) return;
  throw new RecordingError(
    "RECORDING_INVALID",
    `${path} exists and is not a recording. Remove it, or use another name.`,
  );
}

/** Whatever happens, the path holds the whole of the old recording or the whole of the new one. */
export function writeRecording(path: string, recording: Recording): void {
  const fs = builtin("node:fs");
  const text = serialise(path, recording);
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  const target = existing ? fs.realpathSync(path) : path;
  const temporary = `${target}.${builtin("node:crypto").randomUUID()}.tmp`;
  fs.mkdirSync(builtin("node:path").dirname(target), { recursive: true });
  try {
    fs.writeFileSync(temporary, text, { flag: "wx", flush: true, mode: existing?.mode });
    fs.renameSync(temporary, target);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** An editor or a shell may have added a byte-order mark, or saved the file as UTF-16. */
const textOf = (bytes: Buffer, fatal = false): string => new TextDecoder(encodingOf(bytes), { fatal }).decode(bytes);

/** Whether the text stops inside a string or a bracket. */
function isCutShort(text: string): boolean {
  let [depth, isInString] = [0, false];
  for (let index = 0; index < text.length; index++) {
    const character = text[index]!;
    if (character === '"') isInString = !isInString;
    else if (isInString && character === "\n") return text.slice(index).trim() === "";
    else if (isInString) index += character === "\\" ? 1 : 0;
    else if ("{[".includes(character)) depth++;
    else if ("}]".includes(character)) depth--;
  }
  return isInString || depth > 0 || text.trim() === "";
}

export function readRecording(path: string): ReturnType<typeof validate> {
  const fs = builtin("node:fs");
  function reject(code: RecordingErrorCode, problem: string): never {
    throw new RecordingError(code, `${path} ${problem}`);
  }
  const damaged = (problem: string): never =>
    reject("RECORDING_INVALID", `is damaged: ${problem}. Restore it, or record it again.`);
  const checkVersion = (version: number): void => {
    if (!(version > formatVersion)) return;
    const problem = `has format version ${version}, and this policybind reads up to version ${formatVersion}.`;
    reject("RECORDING_NEWER", `${problem} Upgrade policybind, or record it again.`);
  };

  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile())
    reject("RECORDING_MISSING", `${stats ? "is not a file" : "does not exist"}. Make it with record().`);
  if (stats.size > sizeLimit) throw tooLarge(path);
  const bytes = fs.readFileSync(path);
  const text = textOf(bytes);
  // Every version starts the same way, whatever follows.
  checkVersion(Number(/^\s*\{\s*"format":\s*"policybind recording",\s*"version":\s*(\d+)/.exec(text)?.[1]));

  let json: { format?: unknown; version?: unknown } | null;
  try {
    json = JSON.parse(text) as typeof json;
  } catch (error) {
    if (text.startsWith("version https://git-lfs"))
      reject("RECORDING_INVALID", "is a Git LFS pointer. Run `git lfs pull`.");
    if (/^<{7} /m.test(text)) damaged("it has merge conflict markers");
    if (isCutShort(text))
      reject(
        "RECORDING_TRUNCATED",
        `is truncated: it stops after ${stats.size} bytes. Restore it, or record it again.`,
      );
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    return damaged(`it is not valid JSON${position ? ` at line ${text.slice(0, +position).split("\n").length}` : ""}`);
  }
  if (json?.format !== formatName) reject("RECORDING_INVALID", "is not a policybind recording.");
  if (typeof json.version === "number") checkVersion(json.version);
  if (json.version !== 1) damaged('it has no valid "version"');
  try {
    if (text.includes("\ufffd")) textOf(bytes, true);
  } catch {
    const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
    reject("RECORDING_INVALID", `is not UTF-8 at line ${line}. Save it as UTF-8, or record it again.`);
  }
  return validate(json, damaged);
}
