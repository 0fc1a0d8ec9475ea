/**
 * What a row of the benchmark gives.
 *
 * @typedef {{ name: string, value: number, samples?: number[], megabytes?: number }} Entry
 * @typedef {{ title: string, unit: string, baseline: Entry, entries: Entry[], showsMemory?: boolean }} Table
 * @typedef {{ name: string, value: number, limit: number, unit: string }} Target
 * @typedef {{ tables: Table[], targets: Target[] }} Row
 */

const decimals = { s: 2, "×": 2, ns: 2, ms: 1, B: 0, MB: 0 };

export function format(value, unit) {
  if (Number.isNaN(value)) return "not measured";
  const digits = { minimumFractionDigits: decimals[unit], maximumFractionDigits: decimals[unit] };
  return value.toLocaleString("en-US", digits) + (unit === "×" ? unit : ` ${unit}`);
}

/** The target that one entry be at most `limit` times another. */
export const ratioTarget = (name, entry, baseline, limit, field = "value") => ({
  name,
  value: entry[field] / baseline[field],
  limit,
  unit: "×",
});

function markdown([head, ...rows]) {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

function describeTable({ title, unit, baseline, entries, showsMemory }) {
  const spread = (samples) => `${format(Math.min(...samples), unit)} to ${format(Math.max(...samples), unit)}`;
  const runs = baseline.samples?.length;
  const columns = [
    [title, ({ name }) => name],
    [runs ? `Median of ${runs}` : "Measured", ({ value }) => format(value, unit)],
    ["Ratio", ({ value }) => format(value / baseline.value, "×")],
    runs && ["Range", ({ samples }) => spread(samples)],
    showsMemory && ["Memory", ({ megabytes }) => format(megabytes, "MB")],
  ].filter(Boolean);
  return markdown([columns.map(([head]) => head), ...entries.map((entry) => columns.map(([, cell]) => cell(entry)))]);
}

export const describeTargets = (targets) =>
  markdown([
    ["Target", "Limit", "Measured", "Result"],
    ...targets.map(({ name, value, limit, unit }) => [
      name,
      format(limit, unit),
      format(value, unit),
      Number.isNaN(value) ? "" : value <= limit ? "met" : "MISSED",
    ]),
  ]);

/** @param {Row} row */
export const describeRow = ({ tables, targets }) =>
  [...tables.map(describeTable), describeTargets(targets)].join("\n\n");
