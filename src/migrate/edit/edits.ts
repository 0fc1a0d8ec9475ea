import type ts from "typescript";

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Changes to one text. What no edit covers stays, byte for byte. */
export class Edits {
  readonly #edits: Edit[] = [];

  constructor(readonly original: string) {}

  replace(start: number, end: number, text: string): void {
    this.#edits.push({ start, end, text });
  }

  replaceNode(node: ts.Node, text: string): void {
    this.replace(node.getStart(), node.end, text);
  }

  /** Insertions at one place keep their order, and come before a replacement that starts there. */
  insert(at: number, text: string): void {
    this.replace(at, at, text);
  }

  #sorted(): Edit[] {
    return this.#edits.sort((a, b) => a.start - b.start || a.end - b.end);
  }

  apply(): string {
    let result = "";
    let at = 0;
    for (const { start, end, text } of this.#sorted()) {
      result += this.original.slice(at, Math.max(at, start)) + text;
      at = Math.max(at, end);
    }
    return result + this.original.slice(at);
  }

  /** Where a position of the result was in the original. New text belongs to the start of its edit. */
  originOf(position: number): number {
    let shift = 0;
    for (const { start, end, text } of this.#sorted()) {
      if (position < start + shift) break;
      if (position < start + shift + text.length) return start;
      shift += text.length - (end - start);
    }
    return position - shift;
  }

  lineStart(position: number): number {
    while (position > 0 && !/[\r\n]/.test(this.original[position - 1]!)) position--;
    return position;
  }

  indentAt(position: number): string {
    return /^[ \t]*/.exec(this.original.slice(this.lineStart(position), position))![0];
  }

  startsLine(position: number): boolean {
    return this.lineStart(position) + this.indentAt(position).length === position;
  }

  /** The end of the line, if only comments come between `position` and there. */
  endOfLineAfter(position: number): number | undefined {
    const rest = /(?:[ \t]|\/\*(?:(?!\*\/)[^])*\*\/)*(?:\/\/[^\r\n]*)?(?=[\r\n]|$)/y;
    rest.lastIndex = position;
    return rest.test(this.original) ? rest.lastIndex : undefined;
  }

  /** Removes a range, and its line if nothing else is on it. Comments around it stay. */
  remove(start: number, end: number): void {
    const [, spaces = "", lineBreak] = /^([ \t]*)(\r\n|\r|\n|$)?/.exec(this.original.slice(end))!;
    if (lineBreak === undefined) return this.replace(start, end + spaces.length, "");
    if (this.startsLine(start)) return this.replace(this.lineStart(start), end + spaces.length + lineBreak.length, "");
    this.replace(start - /[ \t]*$/.exec(this.original.slice(this.lineStart(start), start))![0].length, end, "");
  }

  /** Removes a statement, and the blank line after it if there is one before it too. */
  removeStatement(start: number, end: number): void {
    const gap = /^[ \t]*\r?\n[ \t]*\r?\n/.exec(this.original.slice(end))?.[0];
    const followsGap = /(?:^|\n[ \t]*\r?\n)$/.test(this.original.slice(0, start));
    if (gap && followsGap) this.replace(start, end + gap.length, "");
    else this.remove(start, end);
  }

  /** Removes some, but not all, of a list's elements with their commas. */
  removeElements(list: ts.NodeArray<ts.Node>, removed: ReadonlySet<ts.Node>): void {
    const lastKept = list.findLastIndex((element) => !removed.has(element));
    const commaAfter = (index: number): number | undefined =>
      list[index + 1]?.pos ?? (list.hasTrailingComma ? list.end : undefined);
    let singly: readonly ts.Node[] = list;
    if (!list.hasTrailingComma && lastKept < list.length - 1) {
      const [start, end] = [list[lastKept]!.end, list.at(-1)!.end];
      const hasComments = /\/[/*]/.test(this.original.slice(start, end));
      if (hasComments) this.replace(commaAfter(lastKept)! - 1, commaAfter(lastKept)!, "");
      else {
        this.replace(start, end, "");
        singly = list.slice(0, lastKept);
      }
    }
    for (const [index, element] of singly.entries()) {
      if (removed.has(element)) this.remove(element.getStart(), commaAfter(index) ?? element.end);
    }
  }
}
