import type ts from "typescript";
import { walk } from "../../source/syntax.js";
import { Edits } from "../edit/edits.js";
import { quoted } from "../edit/style.js";
import { signaturesOf, typeReferencesIn } from "../find/signatures.js";
import type { Forwarded, Member } from "../plan/members.js";
import { handleNamedBy, type Job } from "./job.js";
import type { ModuleText } from "./module-text.js";
import { namespaceOf, typeAt } from "./references.js";

export function handleText(job: Job, text: ModuleText, node: ts.TypeReferenceNode): string | undefined {
  const member = handleNamedBy(job, node);
  return member && `${text.imports.handle()}<this, ${quoted(text.style, member)}>`;
}

/** The type of a function that takes or gives handles, which must be spelt out. Nothing for any other. */
export function signatureWithHandles(
  job: Job,
  text: ModuleText,
  member: Member,
  { source }: Forwarded,
): string | undefined {
  const { codebase } = job.plan;
  const { ts } = codebase;
  const signatures = job.handles.length > 0 ? signaturesOf(codebase, member.uses[0]!) : [];
  const hasHandle = (node: ts.Node | undefined): boolean =>
    typeReferencesIn(codebase, node).some((one) => handleNamedBy(job, one));
  if (!signatures.some(({ parameters, type }) => hasHandle(type) || parameters.some((one) => hasHandle(one.type))))
    return undefined;

  const copy = (node: ts.Node): string => {
    const edits = new Edits(node.getSourceFile().text.slice(0, node.end));
    walk(ts, node, (inner) => {
      if (!ts.isTypeReferenceNode(inner)) return true;
      const handle = handleText(job, text, inner);
      if (handle) edits.replaceNode(inner, handle);
      else if (source.root.module !== undefined && !isInScopeEverywhere(job, inner)) {
        edits.insert(inner.getStart(), `${namespaceOf(text, source.root.module)}.`);
      }
      return !handle;
    });
    return edits.apply().slice(node.getStart()).replace(/\s+/g, " ");
  };
  const printed = signatures.map(({ typeParameters, parameters, type }) => {
    const canDerive = signatures.length === 1 && !typeParameters;
    const typeOf = (node: ts.TypeNode | undefined, derived: () => string): string =>
      node && (!canDerive || hasHandle(node) || typeReferencesIn(codebase, node).length === 0) ? copy(node) : derived();
    const list = parameters.map((parameter, index) => {
      const name = ts.isIdentifier(parameter.name) ? parameter.name.text : `argument${index + 1}`;
      if (parameter.dotDotDotToken) return `...${name}: ${parameter.type ? copy(parameter.type) : "unknown[]"}`;
      const mark = (parameter.questionToken ?? parameter.initializer) ? "?" : "";
      return `${name}${mark}: ${typeOf(parameter.type, () => `Parameters<${typeAt(text, source)}>[${index}]`)}`;
    });
    const generics = typeParameters ? `<${typeParameters.map(copy).join(", ")}>` : "";
    return `${generics}(${list.join(", ")}) => ${typeOf(type, () => `ReturnType<${typeAt(text, source)}>`)}`;
  });
  return printed.length === 1 ? printed[0] : printed.map((one) => `(${one})`).join(" & ");
}

/** Whether a name in a signature is a global or the signature's own, and not one of its module's. */
function isInScopeEverywhere({ plan: { codebase } }: Job, node: ts.TypeReferenceNode): boolean {
  const { ts, programs } = codebase;
  const first = node.getFirstToken()!;
  const symbol = programs.checker.getSymbolAtLocation(first);
  const meaning = ts.SymbolFlags.Type | ts.SymbolFlags.Namespace;
  const isGlobal = programs.checker.resolveName(first.getText(), undefined, meaning, false) === symbol;
  return !symbol || isGlobal || (symbol.flags & ts.SymbolFlags.TypeParameter) !== 0;
}
