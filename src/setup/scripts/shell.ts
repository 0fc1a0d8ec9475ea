// Reads as much of the shell's grammar as it takes to find each command and its words.

export interface Word {
  /** Without its quotes. Variables and patterns are not expanded. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A command, or a subshell, whose `cd` ends with it. */
export type Item = { readonly words: readonly Word[] } | { readonly items: readonly Item[] };

class Reader {
  /** The words that end the here-documents which start on this line. */
  #documents: string[] = [];

  constructor(
    private readonly text: string,
    private at: number,
  ) {}

  #take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  list(closer?: string): Item[] {
    const items: Item[] = [];
    let words: Word[] = [];
    const finish = (): void => {
      if (words.length > 0) items.push({ words });
      words = [];
    };
    while (this.#take(/(?:[ \t\r]|\\\r?\n)*(?:#.*)?/y) !== undefined && this.at < this.text.length) {
      const redirection = this.#take(/(?:\d*<<[<-]?|\d*[<>]+&?|&>+)[ \t]*/y);
      if (redirection) {
        const target = this.#word(items, closer);
        if (/^\d*<<(?!<)/.test(redirection)) this.#documents.push(target.text);
        continue;
      }
      const mark = this.text[this.at]!;
      if (mark !== closer && !"\n;&|()".includes(mark)) {
        words.push(this.#word(items, closer));
        continue;
      }
      this.at++;
      finish();
      if (mark === closer) break;
      if (mark === "(") items.push({ items: this.list(")") });
      if (mark === "\n") this.#skipDocuments();
    }
    finish();
    return items;
  }

  #skipDocuments(): void {
    for (const last of this.#documents.splice(0)) {
      while (this.at < this.text.length && this.#take(/[^\n]*\n?/y)!.trim() !== last);
    }
  }

  /** The commands of a substitution go to `items`. */
  #word(items: Item[], closer: string | undefined): Word {
    const start = this.at;
    let text = "";
    let quote: string | undefined;
    while (this.at < this.text.length) {
      const from = this.at;
      const mark = this.text[from]!;
      if (!quote && (mark === closer || /[ \t\r\n;&|()<>]/.test(mark))) break;
      if (quote !== "'" && this.#take(/\$\(|`/y)) {
        items.push({ items: this.list(mark === "`" ? "`" : ")") });
        text += this.text.slice(from, this.at);
        continue;
      }
      // Before a letter, a backslash is more likely part of a Windows path.
      const escaped = quote !== "'" && this.#take(/\\[^\w.]/y);
      if (!escaped) this.at++;
      if (escaped) text += escaped[1];
      else if (mark === quote) quote = undefined;
      else if (!quote && `"'`.includes(mark)) quote = mark;
      else text += mark;
    }
    return { text, start, end: this.at };
  }
}

/** The commands in a range of `text`. */
export const commandsIn = (text: string, start = 0, end = text.length): Item[] =>
  new Reader(text.slice(0, end), start).list();

/** A path as one word of a script. Double quotes are the only kind that both sh and cmd know. */
export const asWord = (path: string): string =>
  /^[\w@./-]+$/.test(path) ? path.replace(/^-/, "./-") : `"${path.replace(/["$`\\]/g, "\\$&")}"`;
