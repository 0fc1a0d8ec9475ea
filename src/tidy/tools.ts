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
  /** The comments that switch rules off. */
  disable?(rules: readonly string[], scope: "file" | "next-line"): string[];
}

interface EslintResult {
  filePath: string;
  messages: { ruleId: string | null; message: string; line?: number; fatal?: boolean; fix?: object }[];
}

const directive =
  (prefix: string): Tool["disable"] =>
  (rules, scope) => [
    scope === "file"
      ? `/* ${prefix}-disable ${rules.join(", ")} */`
      : `// ${prefix}-disable-next-line ${rules.join(", ")}`,
  ];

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
  disable: directive("eslint"),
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
    disable: (rules, scope) =>
      rules
        .filter((rule) => rule.startsWith("lint/"))
        .map((rule) => `// biome-ignore${scope === "file" ? "-all" : ""} ${rule}: policybind`),
  };
}

const likePrettier = (name: string, lenient: string): Tool => ({
  name,
  package: name,
  isFormatter: true,
  files: /./,
  check: [lenient, "--list-different"],
  fix: [lenient, "--write"],
  read({ status, stdout }) {
    if (status !== 0 && status !== 1) return undefined;
    const files = status === 0 ? [] : stdout.split(/\r?\n/).filter(Boolean);
    return files.map((file) => ({ file, line: 1, rule: "format", message: "", isFixable: true }));
  },
});

const oxlint: Tool = {
  name: "oxlint",
  package: "oxlint",
  isFormatter: false,
  files: /\.[cm]?[jt]sx?$/,
  check: ["--format", "unix"],
  // It does not say what it would fix.
  fix: ["--format", "unix"],
  read({ status, stdout }) {
    const lines = [...stdout.matchAll(/^(.+?):(\d+):\d+: (.*) \[\w+\/[\w-]+\((.*)\)\]\r?$/gm)];
    if (status !== 0 && lines.length === 0) return undefined;
    return lines.map(([, file, line, message, rule]) => ({
      file: file!,
      line: Number(line),
      rule,
      message: message!,
      isFixable: false,
    }));
  },
  disable: directive("oxlint"),
};

export const tools: readonly Tool[] = [
  likePrettier("prettier", "--ignore-unknown"),
  likePrettier("oxfmt", "--no-error-on-unmatched-pattern"),
  biome("format"),
  likeEslint("eslint", "--format", "json"),
  likeEslint("xo", "--reporter", "json"),
  oxlint,
  biome("check"),
];
