import type ts from "typescript";
import { linkedBindings } from "../config/settings.js";
import { catalogue } from "../catalogue.js";
import { createDiagnostic, suggestSpelling } from "../../source/diagnostic.js";
import { positionOf, type Module } from "../../source/module.js";
import {
  emittedExtension,
  extensionOf,
  folderOf,
  isDeclarationFile,
  isInstalled,
  nameOf,
  stemOf,
  withoutExtension,
} from "../../source/paths.js";
import type { Context } from "./context.js";
import type { BindingValue } from "./plan.js";
import { policiesIn, type Policy } from "./policies.js";

/** A module beside a policy. */
export interface Binding {
  readonly policy: Policy;
  readonly name: string;
  /** The source or, in a built package, the declaration file. */
  readonly module: Module;
  /** Where its code can be read, which for a built package is the JavaScript. */
  readonly implementation: Module;
  readonly hasDefault: boolean;
}

const extensions = [".ts", ".tsx", ".mts", ".cts", ".d.ts", ".d.mts", ".d.cts", ".js", ".jsx", ".mjs", ".cjs"];

export const hasDefaultExport = (module: Module): boolean =>
  module.exports.has("default") || module.exports.has("export=");

/** The JavaScript that a declaration file describes. */
export function implementationOf(context: Context, module: Module): Module | undefined {
  return context.load(withoutExtension(module.path) + emittedExtension(module.path));
}

/** The same module in a form whose exports can be read: itself, or for a built package its ES module. */
export function readableFormOf(context: Context, module: Module): Module {
  if (!module.source.isDeclarationFile) return module;
  const { workspace, trail } = context;
  const owner = workspace.packageOf(module.path, trail);
  const specifier = `${owner?.name}/${nameOf(folderOf(module.path))}/${stemOf(module.path)}`;
  // Asked from inside the package, so that it is this copy that answers.
  const twinPath =
    owner?.name && workspace.isCommonJs(module.path, trail)
      ? workspace.resolve(specifier, `${owner.folder}/package.json`, trail, true)
      : undefined;
  const code = implementationOf(context, (twinPath && context.load(twinPath)) || module);
  return code && code.exports.size + code.stars.length > 0 ? code : module;
}

export function findBinding(context: Context, policy: Policy, name: string): Binding | undefined {
  return context.memo("binding", `${policy.id}\0${name}`, () => {
    const { files } = context.workspace;
    const base = `${folderOf(policy.module.path)}/${name}`;
    const path = [extensionOf(policy.module.path), ...extensions]
      .map((extension) => base + extension)
      .find((one) => files.isFile(one, context.trail));
    const module = path === undefined ? undefined : context.load(path);
    return (
      module && {
        policy,
        name,
        module,
        implementation: readableFormOf(context, module),
        hasDefault: hasDefaultExport(module),
      }
    );
  });
}

/** The name of the binding of `policy` that a value is, if it is one. */
export function bindingNameOf(context: Context, policy: Policy, { module }: BindingValue): string | undefined {
  const found = module && findBinding(context, policy, stemOf(module.path))?.module;
  if (!found) return undefined;
  // A package's ESM and CommonJS builds have the same bindings in different folders.
  const [ours, theirs] = [module, found].map(({ path }) => context.workspace.packageOf(path, context.trail)?.name);
  const isTwin =
    found.source.isDeclarationFile && nameOf(folderOf(module.path)) === policy.folderName && ours === theirs;
  return found.path === module.path || isTwin ? stemOf(module.path) : undefined;
}

/** The names of the modules beside a policy's file. */
export function bindingNames({ workspace, trail }: Context, policy: Policy): string[] {
  const names = workspace.files.list(folderOf(policy.module.path), trail).filter(extensionOf).map(withoutExtension);
  return [...new Set(names)].filter((name) => name !== stemOf(policy.module.path));
}

/** Whether a test build stands a guard in for this binding if it does not exist. */
export const mayBeGuard = ({ settings }: Context, name: string): boolean => settings.mode === "test" && name === "mock";

/** A binding that the configuration links. Nothing if it is a guard, or if what is wrong with it has been reported. */
export function linkedBinding(context: Context, policy: Policy, name: string, usedAt: ts.Node): Binding | undefined {
  return context.memo("linked binding", `${policy.id}\0${name}`, () => {
    const { solution, program } = context.workspace;
    const binding = findBinding(context, policy, name);
    const project = solution.governorOf(context.module.path);
    if (!binding) {
      if (mayBeGuard(context, name)) return undefined;
      const isListed = context.settings.select.has(policy.folderName);
      const isDefault = !isListed && name === "normal";
      const suggestion = isDefault
        ? "Add normal.ts, or select another binding."
        : suggestSpelling(name, bindingNames(context, policy));
      const position = isDefault
        ? positionOf(usedAt)
        : isListed
          ? project.locate("select", policy.folderName)
          : project.locate("binding");
      const related = [{ ...positionOf(policy.node.name), message: "The policy is declared here." }];
      context.diagnostics.push(
        createDiagnostic(catalogue.unknownBinding, position, { policy: policy.folderName, name, suggestion }, related),
      );
      return undefined;
    }
    const { path } = binding.module;
    const isOurs = !isDeclarationFile(path) && !isInstalled(path) && /\.[cm]?tsx?$/.test(path);
    // A bundler builds another workspace package's sources without their being in this tsconfig.
    const isOutside =
      !program && !path.startsWith(`${context.workspace.files.realPath(folderOf(solution.root.configPath))}/`);
    if (
      isOurs &&
      !isOutside &&
      !solution.projects.some(({ fileNames }) => fileNames.has(path)) &&
      !program?.has(path)
    ) {
      context.report(
        "excludedBinding",
        usedAt,
        { binding: name, policy: policy.folderName },
        { node: policy.node.name, message: "The policy is declared here." },
      );
    }
    return binding;
  });
}

export const selectedName = ({ settings }: Context, policy: Policy): string =>
  linkedBindings(settings, policy.folderName)[0]!;

/** Whether a module stands beside a policy, and so may be a binding. */
export function isBesidePolicy(context: Context, path: string): boolean {
  const folder = folderOf(path);
  return context.memo("policy folder", folder, () => {
    const { files, solution } = context.workspace;
    const entries = files.list(folder, context.trail).filter(extensionOf);
    // Every policy has one of these beside it, and the test spares other folders from being read.
    const usual = ["policy", "normal", "mock", ...linkedBindings(solution.settingsOf(path), nameOf(folder))];
    if (!entries.some((entry) => usual.includes(withoutExtension(entry)))) return false;
    const policyFirst = entries.toSorted((a, b) => Number(b.startsWith("policy.")) - Number(a.startsWith("policy.")));
    return policyFirst.some((entry) => policiesIn(context, `${folder}/${entry}`).length > 0);
  });
}
