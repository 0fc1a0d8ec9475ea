import type { Entry } from "../source/diagnostic.js";

/** The compiler's diagnostics: PB1xxx configuration, PB2xxx the language, PB3xxx bindings. */
export const catalogue = {
  unreadableConfig: {
    code: "PB1001",
    message: "Cannot read the configuration: {reason}",
    fix: "Correct the tsconfig, or name the right one.",
  },
  missingEntry: {
    code: "PB1002",
    message: "This configuration has no policybind entry.",
    fix: 'Run `policybind init`, or add { "transform": "policybind/transform", "transformProgram": true } to compilerOptions.plugins.',
  },
  unknownKey: { code: "PB1003", message: "Unknown key '{key}' in the policybind entry.", fix: "{suggestion}" },
  unknownMode: { code: "PB1004", message: "Unknown mode {mode}.", fix: "{suggestion}" },
  invalidSetting: { code: "PB1005", message: "'{key}' has the wrong form.", fix: "Write {form}." },
  unknownPolicy: {
    code: "PB1006",
    message: "'select' names '{name}', which is not the folder of a policy.",
    fix: "{suggestion}",
  },
  unknownBinding: {
    code: "PB1007",
    message: "Policy '{policy}' has no binding '{name}'.",
    fix: "{suggestion} A binding is a module beside the policy's file.",
  },
  repeatedEntry: { code: "PB1008", message: "There is more than one policybind entry.", fix: "Merge them into one." },
  unsupportedOption: { code: "PB1009", message: "policybind cannot build with '{option}'.", fix: "{alternative}" },

  sealedProduction: {
    code: "PB1010",
    message: "Only tests can be sealed, and this configuration is for production.",
    fix: 'Move "sealed" to the entry that has "mode": "test", in tsconfig.test.json.',
  },
  syntax: { code: "PB2001", message: "Syntax error: {reason}", fix: "Correct the syntax." },
  misplacedParameter: {
    code: "PB2002",
    message: "Policy parameter '{name}' is on {place}, which cannot be a template.",
    fix: "{advice}",
  },
  invalidDefault: {
    code: "PB2003",
    message: "Policy parameter '{name}' can only default to its own policy.",
    fix: "Write `= {policy}` or drop the default, and select bindings in the configuration.",
  },
  notAPolicy: {
    code: "PB2004",
    message: "{what} is not a policy, a group or a template's policy parameter{detail}.",
    fix: "Use an interface that extends Policy, or a type parameter constrained to one, and check that its import resolves.",
  },
  missingTypeArgument: {
    code: "PB2005",
    message: "'{name}' must be called directly, with a policy as its type argument.",
    fix: "Write {name}<T>(...) in a template, or {name}<Fs>(...) with the policy's name.",
  },
  escape: {
    code: "PB2006",
    message: "The policy object escapes: it is {how}.",
    fix: "Use its members by name (T.read), keep it in a local `const`, and make the code that needs it a template.",
  },
  ambiguousMember: {
    code: "PB2007",
    message: "Member '{member}' could belong to {policies}.",
    fix: "Say which: take one policy parameter for each, or write policy<{first}>().{member}.",
  },
  unknownMember: { code: "PB2008", message: "'{member}' is not a member of {policies}.", fix: "{suggestion}" },
  invalidArgument: {
    code: "PB2009",
    message: "'{text}' is not a policy argument.",
    fix: "Pass `typeof binding`, the enclosing template's parameter, the policy's name, or an `&` of these.",
  },
  unboundPolicy: {
    code: "PB2010",
    message: "This argument gives no binding for {policy}.",
    fix: "Add `& {policy}` for the selected binding, or `& typeof binding`.",
  },
  overlappingArgument: {
    code: "PB2011",
    message: "{problem}",
    fix: "Give each policy one binding. To replace some members, make one object that has them all.",
  },
  ambiguousInheritance: {
    code: "PB2012",
    message: "'{template}' needs {policy}, which both '{first}' and '{second}' cover.",
    fix: "Say which to hand on: {template}<{first}>.",
  },
  unreachableValue: {
    code: "PB2013",
    message: "'{name}' cannot be used as a binding here: {reason}.",
    fix: "{advice}",
  },
  inconsistentOverloads: {
    code: "PB2014",
    message: "The overloads of '{name}' disagree about its policy parameters.",
    fix: "Give the implementation and each overload the same policy parameters, in the same places.",
  },
  unsupportedTemplate: { code: "PB2015", message: "Template '{name}' cannot {what}.", fix: "{advice}" },
  untrackedTemplate: {
    code: "PB2016",
    message: "'{name}' may hold a template, but the build cannot follow it to pass a binding.",
    fix: "Give the policy argument where the template is named (const f = load<typeof fake>), and pass that on.",
  },
  circular: {
    code: "PB2017",
    message: "'{name}' is defined in terms of itself.",
    fix: "Break the cycle of aliases, re-exports or `extends`.",
  },
  testOnly: {
    code: "PB2018",
    message: "'{name}' works only in a test build.",
    fix: 'Leave this file out of the production build, or build it with "mode": "test".',
  },
  limit: { code: "PB2019", message: "{what} is past the limit of {limit}.", fix: "{advice}" },
  unimportedAccess: {
    code: "PB2020",
    message: "'{name}' can be bound only where it comes from an import statement.",
    fix: 'Write `import { policy } from "policybind"` or, in CommonJS, `import api = require("policybind")`.',
  },
  alteredPolicy: {
    code: "PB2021",
    message: "'{constraint}' is made from a policy but is not one, so '{name}' would not pass a binding on.",
    fix: "Constrain '{name}' to the whole policy or a group, or take the object as an argument of type '{name}'.",
  },
  unresolvedCallee: {
    code: "PB2022",
    message: "'{name}' may be given a binding here, but the tsconfig does not resolve '{specifier}'.",
    fix: "Install the package or, if this is a bundler's alias, repeat it in compilerOptions.paths.",
  },

  missingMember: {
    code: "PB3001",
    message: "Binding '{binding}' of policy '{policy}' has no member '{member}'.",
    fix: "Export '{member}' from the binding.",
  },
  excludedBinding: {
    code: "PB3002",
    message: "Binding '{binding}' of policy '{policy}' is selected, but the tsconfig leaves its file out.",
    fix: "Add the binding's folder to 'include', and check 'exclude'.",
  },
  notLinked: {
    code: "PB3003",
    message: "'{text}' is not a linked binding of policy '{policy}', so a production build cannot use it.",
    fix: "{advice}",
  },
  notState: {
    code: "PB3004",
    message: "'{member}' is assigned, but is not state in binding '{binding}' of policy '{policy}'.",
    fix: "Declare it with `export let` in a module beside the policy, built with policybind.",
  },
  prebuiltTemplate: {
    code: "PB3005",
    message: "Template '{name}' was built {how}, and cannot take this binding.",
    fix: "Build its source in the same mode and with the same bindings, or write {name}<{policy}> to use it as it was built.",
  },
  unimportableBinding: {
    code: "PB3006",
    message: "Binding '{binding}' of policy '{policy}' cannot be imported from this file.",
    fix: "Make '{package}' a direct dependency; it must export '{package}/{policy}/{binding}'.",
  },
} as const satisfies Record<string, Entry>;

export type Problem = keyof typeof catalogue;
