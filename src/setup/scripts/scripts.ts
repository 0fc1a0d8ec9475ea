import { existsSync, statSync } from "node:fs";
import type { Position } from "../../source/diagnostic.js";
import { memo, orNothing } from "../../source/files.js";
import { folderOf } from "../../source/paths.js";
import type { Draft } from "../draft.js";
import { isRecord, JsonFile } from "../edit/json-file.js";
import { commandRunners, launched, requestOf, scriptRunners, scriptsLike, shells } from "./launchers.js";
import { ScriptText } from "./script-text.js";
import { commandsIn, type Item, type Word } from "./shell.js";
import { commandsSpawnedBy } from "./spawned.js";
import { resolveFrom, Step, toolOf, type Site } from "./step.js";

/** Where the reading has got to. */
interface Place extends Site {
  /** The folder of the shell file that is being read. */
  readonly home?: string;
  /** The scripts and files on the way here, any of which may call itself. */
  readonly trail: readonly string[];
}

const isSmallFile = (path: string): boolean => orNothing(() => statSync(path).isFile() && statSync(path).size < 1e6)!;
const isCode = (path: string): boolean => /\.[cm]?[jt]s$/.test(path);
/** Where projects keep the code that builds them. The program itself is never searched for commands. */
const isBuildScript = (path: string): boolean =>
  /^(?:(?:scripts?|tools?|tasks|build|config)\/|[^/]*(?:build|bundle|compile|make)[^/]*$)/.test(path);

/** A package's scripts, followed through other scripts and files to the programs that they run. */
export class Scripts {
  readonly steps: Step[] = [];
  /** The build scripts in JavaScript or TypeScript, by the step that runs each. */
  readonly modules = new Map<Step, string>();
  readonly #values = new Map<string, { json: JsonFile; keys: string[] }>();
  readonly #texts = new Map<string, ScriptText>();
  readonly #calls = new Map<string, Set<string>>();

  constructor(
    private readonly draft: Draft,
    private readonly manifest: JsonFile,
  ) {
    const folder = folderOf(manifest.path);
    const tables: [JsonFile, string][] = [
      [new JsonFile(draft, `${folder}/deno.json`), "tasks"],
      [new JsonFile(draft, `${folder}/deno.jsonc`), "tasks"],
      [manifest, "scripts"],
      [manifest, "wireit"],
    ];
    for (const [json, key] of tables) {
      const table = json.get(key);
      for (const [name, value] of Object.entries(isRecord(table) ? table : {})) {
        const keys = isRecord(value) ? [key, name, "command"] : [key, name];
        if (typeof json.get(...keys) !== "string") continue;
        const other = this.#values.get(name);
        if (other && other.json !== json) this.#values.set(`deno task ${name}`, other);
        this.#values.set(name, { json, keys });
      }
    }
    for (const name of this.#values.keys()) this.#readScript(name, name, [], []);
  }

  get names(): string[] {
    return [...this.#values.keys()];
  }

  /** The script as it will be. */
  get(name: string): string | undefined {
    const value = this.#values.get(name);
    return value && String(value.json.get(...value.keys));
  }

  /** Call it after `save`. */
  append(name: string, command: string): void {
    const { json, keys } = this.#values.get(name)!;
    json.set(keys, `${this.get(name)!.replace(/\s+#[^"']*$|[\s;]+$/, "")} && ${command}`);
    json.note(`the script ${name} ends with ${command}`);
  }

  locate(name: string): Position {
    const { json, keys } = this.#values.get(name)!;
    return json.locate(...keys);
  }

  /** A script and all those that run with it. */
  closureOf(name: string): Set<string> {
    const names = new Set([name]);
    for (const one of names) {
      for (const next of [...(this.#calls.get(one) ?? []), `pre${one}`, `post${one}`]) {
        if (this.#values.has(next)) names.add(next);
      }
    }
    return names;
  }

  stepsOf(name: string): Step[] {
    const names = this.closureOf(name);
    return this.steps.filter(({ script }) => names.has(script));
  }

  /** Puts the edits of commands into the draft. */
  save(): void {
    for (const text of this.#texts.values()) text.save();
  }

  #readScript(script: string, name: string, passed: readonly string[], trail: readonly string[]): void {
    if (trail.includes(name)) return;
    const { json, keys } = this.#values.get(name)!;
    const source = memo(this.#texts, name, () => ScriptText.ofValue(json, keys, `the script ${name}`));
    this.#read(
      commandsIn(source.text),
      { script, source, folder: folderOf(json.path), trail: [...trail, name] },
      passed,
    );
  }

  #read(items: readonly Item[], start: Place, passed: readonly string[] = []): void {
    let place = start;
    for (const item of items) {
      const command = "words" in item ? item.words : [];
      const words = launched(command);
      if ("items" in item) this.#read(item.items, place);
      else if (/^(?:cd|pushd|popd)$/.test(words[0]?.text ?? "")) {
        place = { ...place, folder: this.#pathOf(words[1], place) ?? folderOf(this.manifest.path) };
      } else this.#follow(words, { ...place, command }, item === items.at(-1) ? passed : []);
    }
  }

  #pathOf(word: Word | undefined, { folder, home = folder }: Place): string | undefined {
    const own = /^(?:\$\(dirname [^)]*\)|`dirname [^`]*`)/.exec(word?.text ?? "")?.[0];
    const path = own ? `.${word!.text.slice(own.length)}` : word?.text;
    return path === undefined || /[$`]|^-$/.test(path) ? undefined : resolveFrom(own ? home : folder, path);
  }

  #call(place: Place, name: string, passed: readonly string[]): void {
    memo(this.#calls, place.script, () => new Set<string>()).add(name);
    // With more arguments, it may be another build.
    if (passed.length > 0) this.#readScript(place.script, name, passed, place.trail);
  }

  #readQuoted({ start, end }: Word, place: Place): void {
    const margin = Number(/["']/.test(place.source.text[start]!));
    // Without quotes it is one word, and must stay so.
    const isRigid = place.isRigid || margin === 0;
    this.#read(commandsIn(place.source.text, start + margin, end - margin), { ...place, isRigid });
  }

  #follow(words: readonly Word[], place: Place, passed: readonly string[]): void {
    if (words.length === 0) return;
    const tool = toolOf(words[0]!);
    const args = words.slice(1);
    const isHome = place.folder === folderOf(this.manifest.path) || !existsSync(`${place.folder}/package.json`);
    const request = requestOf(words, (name) => isHome && this.#values.has(name));
    if (request?.kind === "script") return this.#call(place, request.name, [...request.passed, ...passed]);
    if (request) return this.#follow(launched(request.words), place, passed);

    if (scriptRunners.test(tool) || commandRunners.test(tool)) {
      for (const word of args.filter(({ text }) => !text.startsWith("-"))) {
        const [pattern, ...rest] = word.text.replace(/^(?:npm|pnpm|yarn|bun):/, "").split(" ");
        const isCommand = commandRunners.test(tool) && pattern === word.text.split(" ")[0];
        if (isCommand) this.#readQuoted(word, place);
        else for (const name of scriptsLike(pattern!, this.names)) this.#call(place, name, rest.slice(1));
      }
      return;
    }
    if (tool === "nodemon" && this.#followNodemon(words, place)) return;
    if (shells.test(tool)) {
      const first = args.find(({ text }) => !text.startsWith("-"));
      if (first && args.some(({ text }) => /^-\w*c$/.test(text))) return this.#readQuoted(first, place);
      if (this.#readFile(this.#pathOf(first, place), place, true)) return;
    }
    const isPath = words[0]!.text.includes("/") && !words[0]!.text.includes("node_modules");
    if (isPath && this.#readFile(this.#pathOf(words[0], place), place, false)) return;
    const bin =
      tool === "node"
        ? args.findIndex(({ text }) => /node_modules\/(?:\.bin|jest|mocha|vitest|typescript)\//.test(text))
        : -1;
    if (bin >= 0) return this.#follow(args.slice(bin), place, passed);

    const step = new Step(place, words, passed);
    this.steps.push(step);
    if (isPath || /^(?:node|tsx|ts-node|bun|deno|zx)$/.test(tool)) this.#readModule(step, place);
  }

  #followNodemon(words: readonly Word[], place: Place): boolean {
    const at = words.findIndex(({ text }) => text === "--exec" || text === "-x");
    const command = at < 0 ? undefined : words[at + 1];
    if (command?.text.includes(" ")) this.#readQuoted(command, place);
    if (command) return command.text.includes(" ");
    const own = new JsonFile(this.draft, `${place.folder}/nodemon.json`);
    const [json, keys] = own.exists ? [own, ["exec"]] : [this.manifest, ["nodemonConfig", "exec"]];
    if (typeof json.get(...keys) !== "string") return false;
    const source = memo(this.#texts, `${json.path} exec`, () => ScriptText.ofValue(json, keys, "nodemon's command"));
    if (source === place.source) return false;
    this.#read(commandsIn(source.text), { ...place, source });
    return true;
  }

  #textOf(path: string): ScriptText {
    return memo(this.#texts, path, () => ScriptText.ofFile(this.draft, path));
  }

  #isOwn(path: string | undefined): path is string {
    return path !== undefined && path.startsWith(`${folderOf(this.manifest.path)}/`) && isSmallFile(path);
  }

  #readFile(path: string | undefined, place: Place, isShell: boolean): boolean {
    if (!this.#isOwn(path)) return false;
    const source = this.#textOf(path);
    if (!isShell && !/\.(?:ba|z)?sh$/.test(path) && !/^#!.*\b(?:ba|z|da)?sh\b/.test(source.text)) return false;
    const inner = { ...place, source, home: folderOf(path), trail: [...place.trail, path], isRigid: false };
    if (!place.trail.includes(path)) this.#read(commandsIn(source.text), inner);
    return true;
  }

  #readModule(step: Step, place: Place): void {
    const folder = folderOf(this.manifest.path);
    const path = step.words
      .map((word) => this.#pathOf(word, place))
      .find((one) => this.#isOwn(one) && isCode(one) && isBuildScript(one.slice(folder.length + 1)));
    if (path === undefined || place.trail.includes(path)) return;
    this.modules.set(step, path);
    const source = this.#textOf(path);
    for (const { items, isRigid } of commandsSpawnedBy(this.draft.ts, path, source.text)) {
      this.#read(items, { ...place, source, trail: [...place.trail, path], isRigid });
    }
  }
}
