import { bindingOf, fakeOf, host, otherHost, policies, policySource, twinPrelude } from "./bindings.js";
import { both, Choices, pair, type Pair } from "./choices.js";
import { Body } from "./expressions.js";
import { Source, type Model, type Template } from "./model.js";

export interface Program {
  reach: Model["reach"];
  /** A template travels in it in a way that the build must either follow or refuse. */
  mayBeRefused: boolean;
  files: Record<string, string>;
  /** A function body that needs `log`, `probe`, `require` and `isTest`. */
  twin: string;
}

const forms = ["declaration", "arrow", "class", "static", "expression", "overloaded", "async", "generator"] as const;
const constraints = [["A"], ["B"], ["A", "B"], ["C"], ["C", "A"], policies];

function modelOf(choices: Choices): Model {
  const reach = choices.of(["selected", "linked", "linked", "objects"] as const);
  const bindings = Object.fromEntries(
    policies.map((policy) => [
      policy,
      { normal: bindingOf(choices, policy, "normal"), other: bindingOf(choices, policy, "other") },
    ]),
  );
  const templates: Template[] = [];
  choices.several(1, 5, (index) => {
    const [form, module] = [choices.of(forms), choices.below(3)];
    const neighbours = templates.filter((one) => one.module === module);
    const parameters = [{ name: "T", policies: choices.of(constraints) }];
    if (choices.chance(4)) parameters.push({ name: "U", policies: choices.of([["A"], ["B"]]) });
    const isDefault = choices.chance(4) && !neighbours.some((one) => one.isDefault);
    const base = form === "class" && choices.chance() ? neighbours.findLast((one) => one.form === "class") : undefined;
    templates.push({ name: `t${index}`, form, module, isDefault, hasOrdinary: choices.chance(4), parameters, base });
  });
  return { choices, reach, detours: choices.chance(6) ? 1 : 0, bindings, templates };
}

function declarationOf(model: Model, source: Source, template: Template): Pair {
  const { name, form, isDefault, base } = template;
  const parameters = template.parameters.map((one) => `${one.name} extends ${source.group(one.policies)}`);
  const generics = `<${[...(template.hasOrdinary ? ["V"] : []), ...parameters].join(", ")}>`;
  const seen = form === "arrow" ? "" : form === "class" ? ", arguments.length" : ", this?.id, arguments.length";
  const pause = { async: "await null;", generator: "yield 1;" }[form as string] ?? "";
  const statements = new Body(model, source, template).statements();
  const body = both`{\nlog("${name}", again, value${seen}); ${pause}\n${statements}\nreturn "${name}";\n}`;
  const list = "(again, value)";
  const exported = isDefault ? "export default" : "export";
  const constant = (value: string) =>
    isDefault ? `const ${name} = ${value};\nexport default ${name};` : `export const ${name} = ${value};`;

  if (form === "class") {
    const inherited = base && new Body(model, source, template).bindingsFor(base);
    const heritage = inherited ? both` extends ${base.name}${inherited}` : pair("");
    const start = base ? "super(); " : "";
    const members = (self: string, run: string) =>
      `static made = 0;\nconstructor() { ${start}${self}.made++; }\nrun${list} ${run}`;
    return pair(
      `${exported} class ${name}${generics}${heritage.code} {\n${members(name, body.code)}\n}`,
      `const ${name} = perBinding((bound) => { class Own${heritage.twin} { families = [...(this.families ?? []), "${name}"];\n${members("Own", body.twin)}\n}` +
        ` return Object.defineProperty(Own, "name", { value: "${name}" }); });`,
    );
  }
  const keyword = { async: "async function", generator: "function*" }[form as string] ?? "function";
  const declared = `${exported} ${keyword} ${name}${generics}${list}`;
  const code =
    {
      arrow: constant(`${generics}${list} => ${body.code}`),
      expression: constant(`function ${generics}${list} ${body.code}`),
      overloaded: `${declared};\n${declared} ${body.code}`,
      static: `${exported} class ${name} {\nstatic id = "${name}";\nstatic run${generics}${list} ${body.code}\n}`,
    }[form as string] ?? `${declared} ${body.code}`;
  return pair(code, `const ${name} = (bound) => ${keyword} ${list} ${body.twin};`);
}

/** A program that mixes the constructs of the language reference, and what it means. */
export function programOf(numbers: readonly number[]): Program {
  const model = modelOf(new Choices(numbers));
  const { bindings, templates, detours } = model;
  const twinDeclarations: string[] = [];
  const sources = [0, 1, 2, 3].map((index) => new Source(model, index, twinDeclarations));
  const declarations = templates.map((template) => declarationOf(model, sources[template.module], template));
  const main = new Body(model, sources[3], undefined).statements();

  const fakes = [["fakeAll", policies], ...policies.map((policy) => [`fake${policy}`, [policy]])] as [
    string,
    string[],
  ][];
  const modules = [...new Set(templates.map(({ module }) => module))];
  const each = <V>(make: (policy: string, name: "normal" | "other") => V) =>
    policies.flatMap((policy) => [make(policy, "normal"), make(policy, "other")]);
  const textOf = (source: Source, code: string) =>
    ['import { identity, swap, wrap } from "./host.js";', ...source.imports, ...source.declarations, code].join("\n");

  const files: Record<string, string> = Object.fromEntries([
    ...policies.map((policy) => [`bindings/${policy.toLowerCase()}/policy.ts`, policySource(policy)]),
    ...each((policy, name) => [`bindings/${policy.toLowerCase()}/${name}.ts`, bindings[policy][name].source]),
    ...modules.map((module) => [
      `src/m${module}.ts`,
      textOf(
        sources[module],
        declarations
          .filter((_, index) => templates[index].module === module)
          .map(({ code }) => code)
          .join("\n"),
      ),
    ]),
  ]);
  files["src/host.ts"] = `${host}export { identity, peer, swap, swaps, sink, Thing, wrap };`;
  files["bindings/a/host.ts"] = otherHost;
  files["src/fakes.ts"] = fakes.map(([name, covered]) => `export const ${name} = ${fakeOf(name, covered)};`).join("\n");
  files["src/api.ts"] = [
    'export { policy as bind } from "policybind";',
    ...policies.map((policy) => `export type * from "../bindings/${policy.toLowerCase()}/policy.js";`),
    ...each(
      (policy, name) =>
        `export type ${bindings[policy][name].isObject ? `{ default as ${policy}${name} }` : `* as ${policy}${name}`} from "../bindings/${policy.toLowerCase()}/${name}.js";`,
    ),
  ].join("\n");
  files["src/barrel.ts"] = [
    ...templates.map(
      ({ name, module, isDefault }) =>
        `export { ${isDefault ? "default" : name} as ${name}Again } from "./m${module}.js";`,
    ),
    ...modules.map((module) => `export * from "./m${module}.js";`),
  ].join("\n");
  files["src/main.ts"] = `import "./barrel.js";\n${textOf(sources[3], main.code)}`;

  const twin = [
    twinPrelude,
    host,
    ...each((policy, name) => `const ${policy}${name} = ${bindings[policy][name].twin};`),
    ...fakes.map(([name, covered]) => `const ${name} = objectBinding(${fakeOf(name, covered)});`),
    `const selected = { ${policies.map((policy) => `${policy}: selectedBinding("${policy}", ${policy}normal)`).join(", ")} };`,
    ...twinDeclarations,
    ...declarations.map((one) => one.twin),
    main.twin,
  ].join("\n");
  return { reach: model.reach, mayBeRefused: model.detours < detours, files, twin };
}
