import type { BuildOptions } from "esbuild";

export interface Flags {
  readonly options: BuildOptions;
  readonly project?: string;
  readonly metafile?: string;
  readonly watch?: boolean | string;
  readonly analyze?: boolean | string;
}

const lists = /^(?:target|conditions|mainFields|resolveExtensions|dropLabels|absPaths)$/;
const repeated = /^(?:external|inject|pure|drop)$/;

const scalar = (text: string): string | boolean => (text === "true" ? true : text === "false" ? false : text);

function valueOf(name: string, text: string | undefined): unknown {
  if (text === undefined) return true;
  if (lists.test(name)) return text.split(",").filter(Boolean);
  if (/^(?:mangle|reserve)Props$/.test(name)) return new RegExp(text);
  return /Limit$/.test(name) ? Number(text) : scalar(text);
}

/** esbuild's flags as the options of its API, which rejects those that it does not know. */
export function readFlags(args: readonly string[]): Flags {
  const options: Record<string, unknown> = {};
  const entryPoints: (string | { in: string; out: string })[] = [];
  for (const arg of args) {
    const [, flag, mark, rest] = /^--([\w-]+)(?:([:=])(.*))?$/s.exec(arg) ?? [];
    const [, key, value] = /^([^=]*)=(.*)$/s.exec(rest ?? arg) ?? [];
    const name = flag?.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    if (name === undefined) entryPoints.push(key === undefined ? arg : { in: value!, out: key });
    else if (mark !== ":") options[name] = valueOf(name, rest);
    else if (repeated.test(name)) options[name] = [...((options[name] ?? []) as string[]), rest];
    else
      options[name] = {
        ...(options[name] as object),
        [key ?? rest!]: name === "supported" ? scalar(value ?? "") : value,
      };
  }
  const { project, metafile, watch, analyze, ...rest } = options;
  return { project, metafile, watch, analyze, options: { logLevel: "info", ...rest, entryPoints } } as Flags;
}
