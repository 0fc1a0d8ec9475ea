import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { decodeSource, memo } from "../source/files.js";
import { aTest } from "./codebase.js";
import { shortPath, type Remark, type Report } from "./report.js";
import type { Change } from "./write.js";

/** A unified diff, as `git apply` reads it. */
export function diffOf({ path, before, after }: Change): string {
  const name = shortPath(path);
  // UTF-8 keeps its byte-order mark, so that the patch applies.
  const textOf = (bytes: Buffer): string => (bytes[0] === 0xef ? bytes.toString() : decodeSource(bytes));
  const [from, old] = before ? [`a/${name}`, textOf(before)] : ["/dev/null", ""];
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(from, `b/${name}`, old, textOf(after), undefined, undefined, options);
}

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;
const at = ({ file, line, column }: Pick<Remark, "file" | "line" | "column">): string => `${file}:${line}:${column}`;

/** Remarks with the same fix share it. */
function listed(remarks: readonly Remark[]): string[] {
  const byFix = new Map<string, Remark[]>();
  for (const remark of remarks) memo(byFix, remark.fix, (): Remark[] => []).push(remark);
  return [...byFix].flatMap(([fix, group]) => [
    ...group.map((remark) => `${at(remark)} - ${remark.code}: ${remark.message}`),
    `  Fix: ${fix}`,
  ]);
}

/** That tests stay as they are is no news, so they get one line. */
function leftIn({ skipped, left }: Report): string[] {
  const tests = skipped.filter(({ fix }) => fix === aTest.advice);
  const line = `${count(tests.length, "test file")}. To migrate one anyway, name it.`;
  return [...listed([...skipped.filter((one) => !tests.includes(one)), ...left]), ...(tests.length > 0 ? [line] : [])];
}

export function summaryOf(report: Report, heading: (text: string) => string): string {
  const { written, found, moved, templates, files, candidates, tidiedBy } = report;
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [[heading(title), ...lines.map((line) => `  ${line}`)].join("\n")];
  const extended = report.policies.filter(({ added }) => added.length > 0);
  const totals = `${moved.length} of ${count(found, "use")}, with ${count(templates.length, "template")}, in ${count(files.length, "file")}`;
  const outcome =
    files.length === 0
      ? `Nothing to change${found > 0 ? `: ${count(found, "use")} left as found` : ""}.`
      : written
        ? `Moved ${totals}.${tidiedBy.length > 0 ? ` Ran ${tidiedBy.join(" and ")} on them.` : ""}`
        : `Would move ${totals}. Nothing was written: add --write.`;
  const sections = [
    ...section(
      "Policies",
      extended.map(({ name, file, added }) => `${name} (${file}): ${added.join(", ")}`),
    ),
    ...section("Left as it is", leftIn(report)),
    ...section("Worth knowing", listed(report.notes)),
    ...section("Candidates", [
      ...candidates.state.map((one) => `--state ${one.name} (${at(one)})`),
      ...candidates.handles.map(({ name, policy }) => `--handle ${name} (${policy})`),
    ]),
    ...section("Next", files.length > 0 ? report.advice : []),
    ...section("Verified", report.verified),
    heading(outcome),
    ...section("These scripts would ship or run unbound code", listed(report.unbound)),
  ];
  return `${sections.join("\n\n")}\n`;
}
