import type ts from "typescript";
import { isAmbient, isIdentifierName } from "../../source/syntax.js";
import { cellName, hasCell } from "../analyse/binding-members.js";
import { isVariable } from "../analyse/forwarders.js";
import { nextHop } from "../analyse/hops.js";
import { resolveExport } from "../analyse/names.js";
import { quote } from "./edits.js";
import type { Output } from "./output.js";

/** An importer cannot assign a module's variable, so a binding exports an accessor beside each of its own. */
export function addStateCells(output: Output): void {
  const { context } = output;
  const { ts, module } = context;
  for (const name of module.exports.keys()) {
    const cell = cellName(name);
    if (module.exports.has(cell) || !isIdentifierName(cell)) continue;
    const entity = resolveExport(context, module, name, "value");
    const node = entity?.kind === "declared" && !entity.typeOnly ? entity.nodes[0]! : undefined;
    if (!node || !isVariable(context, node) || !hasCell(context, module, name)) continue;
    const hop = nextHop(context, module, name);
    if (hop) output.append(`export { ${cellName(hop.name)} as ${cell} } from ${quote(hop.specifier)};`);
    else if (!isAmbient(ts, node)) {
      const variable = (node as ts.VariableDeclaration).name.getText();
      const next = variable === "next" ? "value" : "next";
      output.prepend(
        `export const ${cell} = { get value() { return ${variable}; }, set value(${next}) { ${variable} = ${next}; } };`,
      );
    }
  }
}
