import type { Entry } from "../source/diagnostic.js";

/** The diagnostics of `policybind check`: PB510x bindings, PB511x leaks, PB512x policy arguments, PB513x built output. */
export const catalogue = {
  missingMember: {
    code: "PB5101",
    message: "Binding '{binding}' of policy '{policy}' has no member '{member}'.",
    fix: "{advice}",
  },
  wrongMember: {
    code: "PB5102",
    message: "Member '{member}' of binding '{binding}' does not fit policy '{policy}': {reason}",
    fix: "Give '{member}' the type that the policy asks for.",
  },
  emptyMember: {
    code: "PB5103",
    message: "Member '{member}' of binding '{binding}' is only declared, so it has no value at run time.",
    fix: "Implement it. `declare` is for associated types.",
  },
  constantState: {
    code: "PB5104",
    message: "'{member}' is state of policy '{policy}', but cannot be assigned in binding '{binding}'.",
    fix: "Declare it with `export let` in a module beside the policy. If it never changes, make it `readonly` in the policy.",
  },
  ignoredMember: {
    code: "PB5105",
    severity: "warning",
    message:
      "'{member}' belongs to {base}, which has bindings of its own, so a build that selects '{binding}' ignores this one.",
    fix: "Move it to a binding of {base}, or remove it.",
  },
  uncheckable: {
    code: "PB5106",
    severity: "warning",
    message: "What depends on this cannot be checked against its policy: {reason}",
    fix: "Give it a type: correct the name or the import, or install its types.",
  },
  unparsable: { code: "PB5107", message: "Syntax error: {reason}", fix: "Correct the syntax." },
  replacedMember: {
    code: "PB5108",
    message:
      "Member '{member}' of binding '{binding}' only forwards, so production inlines it and misses this assignment.",
    fix: "Make it state, declared with `export let`, and assign it through the policy.",
  },
  earlyRead: {
    code: "PB5109",
    severity: "warning",
    message:
      "Production inlines member '{member}', and so reads {api} before these arguments run, which may replace it.",
    fix: "Put the arguments in variables first.",
  },

  bypassedMember: {
    code: "PB5111",
    severity: "warning",
    message: "Template '{template}' uses {api} directly, which is what member '{member}' of {policy} forwards to.",
    fix: "Use policy<{parameter}>().{member}, so that a test's binding sees it.",
  },
  systemApi: {
    code: "PB5112",
    severity: "warning",
    message: "Template '{template}' uses {api} directly, so no binding can replace it.",
    fix: "Reach it through a policy{stock}, or mark the line with `// policybind-allow-leak`.",
  },
  droppedBinding: {
    code: "PB5113",
    severity: "warning",
    message: "Template '{template}' drops its binding for {policy}: {chain} uses the selected one.",
    fix: "{advice}",
  },
  bypassedThrough: {
    code: "PB5114",
    severity: "warning",
    message: "Template '{template}' drops its binding for {policy}: {chain} is what member '{member}' forwards to.",
    fix: "Give {functions} a type parameter `T extends {policy}`, and use policy<T>().{member}.",
  },
  packageLeak: {
    code: "PB5115",
    severity: "warning",
    message: "{owner} calls into '{name}', which uses {api}, and no binding reaches it.",
    fix: 'Set "sealed": true in the test configuration, or reach the package through a policy.',
  },

  ignoredArgument: {
    code: "PB5121",
    message: "Policy argument '{argument}' would be ignored: the build cannot follow '{value}' to a template.",
    fix: "Give the policy argument where the template is named (const f = {template}<{argument}>), and pass that on.",
  },
  inferredArgument: {
    code: "PB5122",
    message:
      "TypeScript infers '{inferred}' for policy parameter '{parameter}' of '{name}', but the build binds {bound}.",
    fix: "Write the policy argument here, since the build infers none.",
  },
  lostIdentity: {
    code: "PB5123",
    severity: "warning",
    message: "'{name}' is compared by identity here, but it is another object for each binding.",
    fix: "Compare or look up something else, such as a name, or keep the one value in a variable and use that throughout.",
  },
  lostChange: {
    code: "PB5124",
    severity: "warning",
    message: "This changes '{name}' for one binding only, since it is another object for each.",
    fix: "Add properties to the declaration, before it is used. To replace a method, use a subclass or a decorator.",
  },
  lostPrivateName: {
    code: "PB5125",
    severity: "warning",
    message:
      "'{name}' has #private names of its own for each binding, so an object with another binding lacks this one.",
    fix: "Declare the member `private`. If objects with different bindings never meet, mark the line with `// policybind-allow-leak`.",
  },
  accessInJavaScript: {
    code: "PB5126",
    severity: "warning",
    message: "No build binds policy() in a JavaScript file, so this throws when it runs.",
    fix: "Move this code to a .ts file.",
  },

  unboundOutput: {
    code: "PB5131",
    message: "This was built without policybind: its policy() calls throw when they run.",
    fix: "Add policybind's plugin to the tool that builds it, or build with tspc instead of tsc. See docs/hosts.md.",
  },
  builtMock: {
    code: "PB5132",
    message: "The output holds the mock '{file}'.",
    fix: "Import it only from tests, and keep it out of the production build and of the published files.",
  },
  builtImport: {
    code: "PB5133",
    message: "The output needs '{module}'.",
    fix: "Build it with the production configuration, and keep tests and what they import out of it.",
  },
  typesNeedPolicybind: {
    code: "PB5134",
    message: "These published declarations import '{module}', which the package's users do not get.",
    fix: "Keep policy parameters out of published signatures, or make policybind a dependency or peer dependency.",
  },
  missingOutput: {
    code: "PB5135",
    message: "\"{key}\" names '{target}', which {problem}.",
    fix: 'Run the build first. Then compare where it writes with this path, and with "files".',
  },
  nothingBuilt: {
    code: "PB5136",
    message: "There is no built output to check: {reason}.",
    fix: "Run the build first, and name its output: policybind check --built dist.",
  },
  builtForTests: {
    code: "PB5137",
    message: "The output holds policybind's test code, or one of its mocks.",
    fix: "Build it with the production configuration, and keep tests and what they import out of it.",
  },
} as const satisfies Record<string, Entry>;
