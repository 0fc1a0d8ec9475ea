import type { Draft } from "../draft.js";
import type { JsonFile } from "../edit/json-file.js";
import { splice } from "../edit/literals.js";

/** Text that holds commands. Edits wait for `save`, so that every word keeps its position. */
export class ScriptText {
  readonly #edits = new Map<number, { end: number; text: string; note: string }>();

  private constructor(
    readonly text: string,
    private readonly write: (text: string, notes: readonly string[]) => void,
  ) {}

  static ofValue(json: JsonFile, keys: readonly string[], name: string): ScriptText {
    return new ScriptText(String(json.get(...keys)), (text, notes) => {
      json.set(keys, text);
      for (const note of notes) json.note(`${name} ${note}`);
    });
  }

  static ofFile(draft: Draft, path: string): ScriptText {
    const file = draft.file(path);
    return new ScriptText(file.text, (text, notes) => {
      file.text = text;
      file.notes.push(...notes);
    });
  }

  /** Several scripts may lead to one command, so a second edit at a position replaces the first. */
  replace(start: number, end: number, text: string, note: string): void {
    this.#edits.set(start, { end, text, note });
  }

  save(): void {
    const edits = [...this.#edits].sort(([a], [b]) => a - b);
    if (edits.length === 0) return;
    const text = edits.reduceRight((all, [start, edit]) => splice(all, start, edit.text, edit.end), this.text);
    this.write(text, [...new Set(edits.map(([, { note }]) => note))]);
    this.#edits.clear();
  }
}
