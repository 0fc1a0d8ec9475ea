import type ts from "typescript";
import { createDiagnostic, positionIn, type Diagnostic, type Entry } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import type { Module } from "../../source/module.js";
import { catalogue } from "../catalogue.js";
import { MemberCheck } from "./members.js";
import { Probes, type Probe } from "./probes.js";
import type { Subject } from "./subjects.js";

/** TypeScript's errors for a name or module that it cannot find. It goes on with `any`, which fits every policy. */
const unresolved = new Set([2304, 2305, 2307, 2503, 2552, 2580, 2591, 2694, 2724, 2792]);

export interface BindingResults {
  /** The modules that turned out to be bindings. */
  readonly bindings: readonly Probe[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Type-checks the modules beside each policy. `programWith` makes a program in which files have more text at the end. */
export function checkBindings(
  subjects: readonly Subject[],
  programWith: (appendices: ReadonlyMap<string, string>) => ts.Program,
): BindingResults {
  const probes = new Probes(subjects);
  if (probes.all.length === 0) return { bindings: [], diagnostics: [] };
  const { ts } = subjects[0]!.context;
  const program = programWith(probes.appendices);
  const known = new Map<Module, readonly ts.Diagnostic[]>();
  const errorsOf = (
    module: Module,
    kind: "getSemanticDiagnostics" | "getSyntacticDiagnostics",
  ): readonly ts.Diagnostic[] => {
    const source = program.getSourceFile(module.path);
    return source ? program[kind](source) : [];
  };
  const typeErrorsOf = (module: Module): readonly ts.Diagnostic[] =>
    memo(known, module, () => errorsOf(module, "getSemanticDiagnostics"));
  const adopt = (entry: Entry, module: Module, errors: readonly ts.Diagnostic[]): Diagnostic[] =>
    errors.map(({ start = 0, length = 0, messageText }) =>
      createDiagnostic(
        entry,
        positionIn(module.path, module.text, Math.min(start, module.text.length), start + length),
        {
          reason: ts.flattenDiagnosticMessageText(messageText, " "),
        },
      ),
    );

  const bindings: Probe[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const probe of probes.all) {
    const modules = [probe.subject.policy.module, probe.binding.module];
    const syntaxErrorsOf = (module: Module): Diagnostic[] =>
      adopt(catalogue.unparsable, module, errorsOf(module, "getSyntacticDiagnostics").slice(0, 1));
    const [inPolicy, inBinding] = modules.map(syntaxErrorsOf) as [Diagnostic[], Diagnostic[]];
    diagnostics.push(...inPolicy);
    const check = inPolicy.length === 0 && new MemberCheck(probe, program, typeErrorsOf(modules[0]!));
    if (!check || !check.isBinding) continue;
    bindings.push(probe);
    diagnostics.push(...(inBinding.length > 0 ? inBinding : check.run()));
    for (const module of modules) {
      const errors = typeErrorsOf(module).filter(
        ({ code, start }) => unresolved.has(code) && start! < module.text.length,
      );
      // One is enough to say that the check is incomplete, and a missing package of types causes dozens.
      diagnostics.push(...adopt(catalogue.uncheckable, module, errors.slice(0, 1)));
    }
  }
  return { bindings, diagnostics };
}
