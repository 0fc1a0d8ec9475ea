import { posix } from "node:path";
import { forwardSlashes } from "../../source/paths.js";
import type { ScriptText } from "./script-text.js";
import type { Word } from "./shell.js";

/** `tsc` for `./node_modules/.bin/tsc.cmd`, `node_modules/typescript/bin/tsc` and `tsc@5`. */
export const toolOf = ({ text }: Word): string => {
  const path = forwardSlashes(text);
  const name = posix.basename(path).replace(/(?<=.)@.*|\.(?:cmd|exe)$/, "");
  const owner = /node_modules\/(?:@[^/]+\/)?([^/]+)\//.exec(path)?.[1];
  if (owner === undefined) return name;
  const bare = name.replace(/\.[cm]?js$/, "");
  return /^(?:cli|bin|index)$/.test(bare) ? owner : bare;
};

/** Where a command stands. */
export interface Site {
  readonly script: string;
  readonly source: ScriptText;
  readonly folder: string;
  /** The whole command, with its variables and launchers. */
  readonly command?: readonly Word[];
  /** The words are separate strings in code, so none can be added between them. */
  readonly isRigid?: boolean;
}

/** One program that a script runs, with what merely launches it taken away. */
export class Step {
  readonly script: string;
  readonly source: ScriptText;
  readonly folder: string;
  readonly tool: string;
  readonly args: readonly string[];

  constructor(
    private readonly site: Site,
    /** The program, and the arguments that stand beside it in `source`. */
    readonly words: readonly Word[],
    /** What `npm run script -- …` adds. */
    passed: readonly string[] = [],
  ) {
    ({ script: this.script, source: this.source, folder: this.folder } = site);
    this.tool = toolOf(words[0]!);
    this.args = [...words.slice(1).map(({ text }) => text), ...passed];
  }

  get isRigid(): boolean {
    return this.site.isRigid ?? false;
  }

  /** The `NODE_OPTIONS` that it is given. */
  get variables(): string {
    return this.site.command?.find(({ text }) => text.startsWith("NODE_OPTIONS="))?.text ?? "";
  }

  has(...options: string[]): boolean {
    return this.args.some((arg) => options.includes(arg.split("=")[0]!));
  }

  valuesOf(...options: string[]): string[] {
    return this.args.flatMap((arg, index) => {
      if (!options.includes(arg.split("=")[0]!)) return [];
      const value = arg.includes("=") ? arg.slice(arg.indexOf("=") + 1) : this.args[index + 1];
      return value === undefined || value.startsWith("-") ? [] : value;
    });
  }

  /** The file or folder that an option names, unless a variable hides it. */
  pathOf(...options: string[]): string | undefined {
    const value = this.valuesOf(...options).at(-1);
    return value === undefined || /[$%`]/.test(value) ? undefined : this.resolve(value);
  }

  resolve(path: string): string {
    return resolveFrom(this.folder, path);
  }

  rename(command: string, note: string): void {
    const { start, end } = this.words[0]!;
    this.source.replace(start, end, command, note);
  }

  /** Adds words after the first `count` arguments. */
  insert(count: number, words: string, note: string): boolean {
    const { end } = this.words[Math.min(count, this.words.length - 1)]!;
    if (!this.isRigid) this.source.replace(end, end, ` ${words}`, note);
    return !this.isRigid;
  }

  /** Runs another command first. */
  precede(command: string, note: string): boolean {
    const { start } = (this.site.command ?? this.words)[0]!;
    if (!this.isRigid) this.source.replace(start, start, `${command} && `, note);
    return !this.isRigid;
  }
}

export function resolveFrom(folder: string, given: string): string {
  const path = forwardSlashes(given);
  return posix.normalize(/^(?:\w:)?\//.test(path) ? path : `${folder}/${path}`).replace(/(?<=.)\/$/, "");
}
