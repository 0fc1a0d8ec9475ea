import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { createDiagnostic, positionIn, type Diagnostic } from "../source/diagnostic.js";
import { decodeSource, memo } from "../source/files.js";
import type { TypeScript } from "../source/typescript.js";
import { catalogue } from "./catalogue.js";

export interface FileChange {
  readonly path: string;
  /** Decoded, without a byte-order mark. Nothing for a new file. */
  readonly oldText: string | undefined;
  readonly newText: string;
  /** `newText` in the file's own encoding. */
  readonly newBytes: Buffer;
  /** What changed, one phrase each. */
  readonly notes: readonly string[];
}

const isUtf16 = (bytes: Buffer): boolean => ["fffe", "feff"].includes(bytes.toString("hex", 0, 2));
// Any code page survives a round trip through Latin-1.
const isCodePage = (bytes: Buffer): boolean => !isUtf16(bytes) && !isUtf8(bytes);

function encodeLike(original: Buffer, text: string): Buffer {
  if (isCodePage(original)) {
    const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return Buffer.from(text.replace(/[\u0100-\uffff]/g, escape), "latin1");
  }
  if (!isUtf16(original)) return Buffer.from(original.toString("hex", 0, 3) === "efbbbf" ? `\uFEFF${text}` : text);
  const bytes = Buffer.from(`\uFEFF${text}`, "utf16le");
  return original[0] === 0xfe ? bytes.swap16() : bytes;
}

/** One file, as it is on disk and as it will be. */
export class DraftFile {
  readonly oldText: string | undefined;
  text: string;
  readonly notes: string[] = [];

  constructor(
    readonly path: string,
    readonly oldBytes: Buffer | undefined,
  ) {
    this.oldText = oldBytes && (isCodePage(oldBytes) ? oldBytes.toString("latin1") : decodeSource(oldBytes));
    this.text = this.oldText ?? "";
  }
}

/** The changes planned so far, and what there is to say about them. */
export class Draft {
  readonly notes: string[] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly needsInstall = new Set<string>();
  readonly #files = new Map<string, DraftFile>();

  constructor(readonly ts: TypeScript) {}

  file(path: string): DraftFile {
    return memo(this.#files, path, () => {
      try {
        return new DraftFile(path, existsSync(path) ? readFileSync(path) : undefined);
      } catch (error) {
        this.refuse(path, (error as Error).message);
        return new DraftFile(path, undefined);
      }
    });
  }

  refuse(path: string, reason: string, position = positionIn(path, "", 0)): void {
    this.diagnostics.push(createDiagnostic(catalogue.unreadableFile, position, { reason }));
  }

  get hasErrors(): boolean {
    return this.diagnostics.some(({ severity }) => severity === "error");
  }

  get changes(): FileChange[] {
    return [...this.#files.values()]
      .filter(({ oldText = "", text }) => text !== oldText)
      .map(({ path, oldText, oldBytes, text, notes }) => ({
        path,
        oldText,
        newText: text,
        newBytes: encodeLike(oldBytes ?? Buffer.alloc(0), text),
        notes,
      }));
  }
}
