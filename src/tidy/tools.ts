import type { Outcome } from "./run.js";

/** Something that a tool objects to. */
export interface Finding {
  /** As the tool printed it. */
  readonly file: string;
  readonly line: number;
  /** Nothing if the tool cannot read the file at all. */
  readonly rule: string | undefined;
  readonly message: string;
  /** Asking the tool to fix the file may change it for this. */
  readonly isFixable: boolean;
}

export interface Tool {
  readonly name: string;
  readonly package: string;
  readonly isFormatter: boolean;
  readonly files: RegExp;
  readonly check: readonly string[];
  readonly fix: readonly string[];
  /** Nothing if the tool did not work. */
  read(outcome: Outcome): Finding[] | undefined;
  /** The lines that switch rules off for a whole file. */
  disable?(rules: readonly string[]): string[];
}

interface EslintResult {
  filePath: string;
  messages: { ruleId: string | null; message: string; line?: number; fatal?: boolean; fix?: object }[];
}

const likeEslint = (name: string, ...json: string[]): Tool => ({
  name,
  package: name,
  isFormatter: false,
  files: /\.[cm]?[jt]sx?$/,
  check: json,
  fix: [...json, "--fix"],
  read({ stdout }) {
    const report = /^\[(?:\{.*)?\]$/m.exec(stdout)?.[0];
    if (report === undefined) return undefined;
    return (JSON.parse(report) as EslintResult[]).flatMap(({ filePath: file, messages }) =>
      messages
        // The others say that the file is ignored.
        .filter(({ ruleId, fatal, fix }) => ruleId !== null || fatal || fix)
        .map(({ ruleId, fatal, message, line = 1, fix }) => ({
          file,
          line,
          rule: fatal ? undefined : (ruleId ?? "unused-directive"),
          message,
          isFixable: !!fix,
        })),
    );
  },
  disable: (rules) => [`/* eslint-disable ${rules.join(", ")} */`],
});

function biome(command: "format" | "check"): Tool {
  const check = [command, "--reporter=github", "--no-errors-on-unmatched", "--files-ignore-unknown=true"];
  return {
    name: "biome",
    package: "@biomejs/biome",
    isFormatter: command === "format",
    files: /./,
    check,
    fix: [...check, "--write"],
    read({ status, stdout }) {
      const lines = [...stdout.matchAll(/^::(?:error|warning) title=(.*?),file=(.*?),line=(\d+).*?::(.*)$/gm)];
      if (status !== 0 && lines.length === 0) return undefined;
      return lines.map(([, rule, file, line, message]) => ({
        file: file!,
        line: Number(line),
        rule,
        message: message!,
        isFixable: true,
      }));
    },
    disable: (rules) =>
      rules.filter((rule) => rule.startsWith("lint/")).map((rule) => `// biome-ignore-all ${rule}: generated`),
  };
}

const prettier: Tool = {
  name: "prettier",
  package: "prettier",
  isFormatter: true,
  files: /./,
  check: ["--ignore-unknown", "--list-different"],
  fix: ["--ignore-unknown", "--list-different", "--write"],
  read({ status, stdout }) {
    if (status !== 0 && status !== 1) return undefined;
    const files = status === 0 ? [] : stdout.split(/\r?\n/).filter(Boolean);
    return files.map((file) => ({ file, line: 1, rule: "format", message: "", isFixable: true }));
  },
};

export const tools: readonly Tool[] = [
  prettier,
  biome("format"),
  likeEslint("eslint", "--format", "json"),
  likeEslint("xo", "--reporter", "json"),
  biome("check"),
];
