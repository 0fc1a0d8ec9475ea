import { format } from "./report.js";

/** A panel for each: the row, and the title of its table. */
const panels = [
  ["production", "Time per call, one implementation"],
  ["production", "Time per call, six implementations"],
  ["test", "uvu tests, after one edit"],
  ["test", "node:test tests, after one edit"],
  ["build", "Build, a tenth with templates"],
  ["build", "Build, all with templates"],
];
export const chartedRows = [...new Set(panels.map(([row]) => row))];

const [margin, panelWidth, labelWidth, barWidth, step] = [20, 450, 210, 170, 22];
const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const text = (x, y, content, attributes = "") => `<text x="${x}" y="${y}" ${attributes}>${escape(content)}</text>`;

function drawPanel({ title, unit, entries }, left, top, longest) {
  const bars = entries.flatMap(({ name, value }, index) => {
    const [x, y] = [left + labelWidth, top + 12 + index * step];
    const width = Math.max(1, Math.round((value / longest) * barWidth));
    const fill = name.startsWith("policybind") ? "#0969da" : "#afb8c1";
    return [
      text(x - 8, y + 12, name, 'text-anchor="end"'),
      `<rect x="${x}" y="${y}" width="${width}" height="16" fill="${fill}"/>`,
      text(x + width + 6, y + 12, format(value, unit)),
    ];
  });
  return [text(left, top, title, 'font-size="14" font-weight="bold"'), ...bars];
}

/** Bar charts in pairs, each pair on one scale. */
export function drawChart(rows, machine) {
  const tables = panels.map(([row, title]) => rows[row].tables.find((table) => table.title === title));
  const shapes = [];
  let top = margin + 12;
  for (let index = 0; index < tables.length; index += 2) {
    const pair = tables.slice(index, index + 2);
    const longest = Math.max(...pair.flatMap(({ entries }) => entries.map(({ value }) => value)));
    shapes.push(...pair.flatMap((table, side) => drawPanel(table, margin + side * panelWidth, top, longest)));
    top += 44 + step * Math.max(...pair.map(({ entries }) => entries.length));
  }
  const [width, height] = [2 * (margin + panelWidth), top + 8];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<rect width="${width}" height="${height}" fill="#ffffff"/>`,
    '<g font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328">',
    ...shapes,
    text(margin, top - 8, `Medians; shorter is faster. ${machine}.`, 'fill="#59636e"'),
    "</g>\n</svg>\n",
  ].join("\n");
}
