import type { Piece } from "./print.js";

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly pieces: readonly Piece[];
  /** Orders edits at one place: what closes, then what is inserted, then what opens, then what replaces. */
  readonly order: readonly [number, number, number];
}

/** Edits to a range of source text. Unlike a string's, they can hold edited copies of other ranges. */
export class Patch {
  readonly #edits: Edit[] = [];

  get isEmpty(): boolean {
    return this.#edits.length === 0;
  }

  replace(start: number, end: number, text: string, origin: number = start): void {
    this.#edits.push({ start, end, pieces: [{ text, origin }], order: [3, -end, this.#edits.length] });
  }

  /** A string is mapped to no source, so that coverage and debuggers pass over it. */
  insert(at: number, ...content: (string | Piece)[]): void {
    const pieces = content.map((piece) => (typeof piece === "string" ? { text: piece } : piece));
    this.#edits.push({ start: at, end: at, pieces, order: [1, 0, this.#edits.length] });
  }

  /** Inserts ahead of whatever else is inserted at that place. */
  insertFirst(at: number, text: string): void {
    this.#edits.push({ start: at, end: at, pieces: [{ text }], order: [1, -1, this.#edits.length] });
  }

  /** Wraps nest by their size and, over the same range, the first is outermost. */
  wrap(start: number, end: number, open: string, close: string): void {
    const count = this.#edits.length;
    this.#edits.push({ start, end: start, pieces: [{ text: open, origin: start }], order: [2, start - end, count] });
    this.#edits.push({ start: end, end, pieces: [{ text: close, origin: end - 1 }], order: [0, end - start, -count] });
  }

  /** An edit that starts inside replaced text is dropped with it. */
  render(start: number, end: number): Piece[] {
    const edits = this.#edits.toSorted(
      (a, b) => a.start - b.start || a.order[0] - b.order[0] || a.order[1] - b.order[1] || a.order[2] - b.order[2],
    );
    const pieces: Piece[] = [];
    let at = start;
    for (const edit of edits) {
      if (edit.start < at || edit.end > end) continue;
      pieces.push({ start: at, end: edit.start });
      for (const piece of edit.pieces) pieces.push(piece);
      at = edit.end;
    }
    pieces.push({ start: at, end });
    return pieces;
  }
}
