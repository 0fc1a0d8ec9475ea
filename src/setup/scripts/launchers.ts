// Programs whose job is to run another.
import type { Word } from "./shell.js";
import { toolOf } from "./step.js";

export const oneOf = (names: string): RegExp => new RegExp(`^(?:${names.trim().split(/\s+/).join("|")})$`);

const prefixes =
  oneOf(`if then else elif do while until ! \\{ time exec command nice timeout env cross-env npx pnpx bunx
  c8 nyc dotenv dotenvx env-cmd xvfb-run glob`);
export const packageManagers = oneOf("npm pnpm yarn bun nr");
export const shells = oneOf("sh bash zsh dash source \\.");
/** Their arguments are names of scripts. */
export const scriptRunners = oneOf("run-s run-p npm-run-all2?");
/** Their arguments are whole commands. */
export const commandRunners = oneOf("concurrently conc cross-env-shell start-server-and-test start-test onchange");

/** What a launcher's options may be followed by, as opposed to an option's value. */
const programs =
  oneOf(`npm pnpm yarn npx bunx c8 nyc cross-env sh bash node nodemon tsx ts-node(?:-\\w+)? bun deno tsp?c
  tsup(?:-node)? tsdown vite vitest jest _?mocha uvu ava tap tape jasmine rollup rolldown webpack esbuild nest next
  policybind`);

const isAssignment = ({ text }: Word): boolean => /^\w+=/.test(text);

/** The command that `words` comes to, past variables and launchers such as `cross-env` and `c8`. */
export function launched(words: readonly Word[]): readonly Word[] {
  const [first, ...rest] = words;
  if (!first) return [];
  if (isAssignment(first)) return launched(rest);
  const tool = toolOf(first);
  const isProgram = (word: Word | undefined): boolean => word !== undefined && programs.test(toolOf(word));
  if (prefixes.test(tool)) {
    const takesValues = rest[0]?.text.startsWith("-") || ["timeout", "dotenvx"].includes(tool);
    const isValue = (index: number): boolean => /^(?:-p|--package)$/.test(rest[index - 1]?.text ?? "");
    const known = takesValues ? rest.findIndex((word, index) => isProgram(word) && !isValue(index)) : -1;
    const start = known >= 0 ? known : rest.findIndex(({ text }) => !text.startsWith("-"));
    return start < 0 ? words : launched(rest.slice(start));
  }
  // As in `doppler run -- node main.ts`.
  const dashes = rest.findIndex(({ text }) => text === "--");
  const isOpaque = !isProgram(first) && !scriptRunners.test(tool) && tool !== "echo";
  return dashes >= 0 && isOpaque && isProgram(rest[dashes + 1]) ? launched(rest.slice(dashes + 1)) : words;
}

export type Request =
  | { readonly kind: "script"; readonly name: string; readonly passed: readonly string[] }
  | { readonly kind: "command"; readonly words: readonly Word[] };

const elsewhere = /^(?:-r|-w|-F|-C|-ws|--(?:recursive|filter|workspaces?|prefix|dir|cwd)|workspaces?)(?:=|$)/;

/** What `npm run x`, `pnpm exec x`, `node --run x` and the like ask this package to run. */
export function requestOf(words: readonly Word[], isScript: (name: string) => boolean): Request | undefined {
  const tool = toolOf(words[0]!);
  const second = words[1]?.text;
  const runsTask = (tool === "node" && second === "--run") || (tool === "deno" && second === "task");
  if (!runsTask && !packageManagers.test(tool)) return undefined;
  if (tool === "bun" && (second === "test" || second === "build")) return undefined;
  const args = words.slice(runsTask ? 2 : 1);
  const at = args.findIndex(({ text }) => !/^(?:-|(?:run|run-script|exec|dlx|x)$)/.test(text));
  if (at < 0 || args.slice(0, tool === "npm" ? undefined : at + 1).some(({ text }) => elsewhere.test(text)))
    return undefined;
  const name = args[at]!.text;
  const executes = args.slice(0, at).some(({ text }) => /^(?:exec|dlx|x)$/.test(text));
  if (!executes && isScript(name)) {
    const after = args.slice(at + 1).map(({ text }) => text);
    const dashes = after.indexOf("--");
    return { kind: "script", name, passed: dashes < 0 && tool === "npm" ? [] : after.slice(dashes + 1) };
  }
  const runsBin = tool === "yarn" || tool === "pnpm" || (tool === "bun" && programs.test(name));
  return executes || runsBin ? { kind: "command", words: args.slice(at) } : undefined;
}

/** The scripts that a pattern of npm-run-all or concurrently stands for. */
export function scriptsLike(pattern: string, names: Iterable<string>): string[] {
  const source = pattern.replace(/\*+|[^\w*]/g, (mark) => (mark.startsWith("*") ? ".*" : `\\${mark}`));
  return [...names].filter((name) => new RegExp(`^${source}$`).test(name));
}
