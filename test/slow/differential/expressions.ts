import { policies } from "./bindings.js";
import { both, joined, pair, type Choices, type Pair } from "./choices.js";
import type { Model, Parameter, Source, Template } from "./model.js";

/** Writes the code of one body. In the twin, `bound.T_A` is the binding of parameter T for policy A. */
export class Body {
  /** Declarations that go first in the body. */
  readonly locals: Pair[] = [];
  readonly #choices: Choices;
  #calls = 0;

  constructor(
    private readonly model: Model,
    private readonly source: Source,
    private readonly own: Template | undefined,
  ) {
    this.#choices = model.choices;
  }

  get #parameters(): Parameter[] {
    return this.own?.parameters ?? [];
  }

  expression(depth: number): Pair {
    const inner = () => this.expression(depth - 1);
    const leaves = [
      () => pair(String(this.#choices.below(9))),
      () => pair('log("argument")'),
      () => pair("swap()"),
      () => pair("probe.count++"),
    ];
    if (depth === 0) return this.#choices.run(...leaves);
    return this.#choices.run(
      () => this.#call(depth),
      () => this.#use(depth),
      () => this.#state(depth),
      () => this.#use(depth),
      () => this.#call(depth),
      () => this.#otherMember(depth),
      () => both`(() => ${inner()})()`,
      () => both`((Math, String, probe_, sink, format, peer, $runtime) => ${inner()})()`,
      () => both`(${inner()} ? ${inner()} : 0)`,
      () => this.#ordinary(inner()),
      () => (this.model.reach === "objects" ? this.#rebind(inner()) : inner()),
    );
  }

  /** A policy argument means nothing to an ordinary generic. */
  #ordinary(inner: Pair): Pair {
    const generic = this.#choices.of(["identity", "[identity][0]", "wrap(identity)", "({ ...{ identity } }).identity"]);
    return both`${pair(`${generic}<${this.#argument({ name: "V", policies: ["A"] }).code}>`, "identity")}(${inner})`;
  }

  #hold(value: string): string {
    const name = this.source.fresh("held");
    this.locals.push(pair(`const ${name} = ${value};`, ""));
    return name;
  }

  /** A name for the template, which is now and then a local alias. */
  #nameOf(target: Template): string {
    const name = this.source.template(target);
    return this.#choices.chance(4) && !this.#isAmbiguous(target) ? this.#hold(`(${name})`) : name;
  }

  /** The template as a value that has been somewhere before it gets its policy arguments. */
  #travelled(template: string): string {
    const hold = (value: string) => this.#hold(value);
    if (this.model.detours === 0) return hold(`(${template})`);
    this.model.detours--;
    return this.#choices.run(
      () => `${hold(`{ ...${hold(`{ run: ${template} }`)} }`)}.run`,
      () => `${hold(`{ run: ${template} }`)}.run`,
      () => `(log ? ${template} : ${template})`,
      () => `${hold(`[${template}]`)}[0]`,
      () => hold(`identity(${template})`),
      () => `wrap(${template})`,
      () => `new (class { run = ${template}; })().run`,
      () => `${hold(`() => ({ run: ${template} })`)}().run`,
    );
  }

  #arguments(depth: number): Pair {
    const one = () =>
      this.#choices.chance(6)
        ? both`...[${this.expression(depth - 1)}, 2]`
        : this.expression(this.#choices.below(depth));
    return joined(this.#choices.several(0, 3, one), ", ");
  }

  /** A member, in one of the ways to reach it. `taken` is how the twin keeps it, if it may be destructured. */
  #member(kind: string, taken?: (binding: string, name: string) => string) {
    const { source } = this;
    const parameter = this.#choices.chance(4)
      ? undefined
      : this.#choices.of(this.#parameters.length > 0 ? this.#parameters : [undefined]);
    const covered = parameter?.policies ?? this.#choices.of([["A"], ["B"], ["C"], ["A", "C"], policies]);
    const policy = this.#choices.of(covered);
    const name = policy.toLowerCase() + kind;
    const binding = parameter ? `bound.${parameter.name}_${policy}` : `selected.${policy}`;
    const object = `${source.access()}<${parameter?.name ?? source.group(covered)}>()`;
    const declare = (declaration: Pair) => {
      if (parameter || this.#choices.chance()) return void this.locals.push(declaration);
      source.declarations.add(declaration.code);
      source.twinDeclarations.push(declaration.twin);
    };
    const local = source.fresh("local");
    const way = this.#choices.below(taken ? 5 : 3);
    if (way === 1) declare(pair(`const ${local} = ${object};`, ""));
    if (way >= 3)
      declare(
        pair(
          `${way === 3 ? "const" : "let"} { ${name}: ${local} } = ${object};`,
          `const ${local} = ${taken!(binding, `"${name}"`)};`,
        ),
      );
    const code = [`${object}.${name}`, `${local}.${name}`, `${object}["${name}"]`, local, local][way];
    return (direct: string) => pair(code, way >= 3 ? local : direct.replaceAll("$0", `${binding}, "${name}"`));
  }

  #call(depth: number): Pair {
    const member = this.#member(
      this.#choices.of(["Call", "Pass", "Send"]),
      (binding, name) => `take(${binding}, ${name})`,
    );
    return this.#choices.run(
      () => both`${member("callee($0)")}(${this.#arguments(depth)})`,
      () => both`${member("callee($0)")}(${this.#arguments(depth)})`,
      () => both`[${this.expression(depth - 1)}].map(${member("take($0)")})[0]`,
      () => both`${member("callee($0)")}\`a\${${this.expression(depth - 1)}}b\``,
      () => both`${member("callee($0)")}?.(${this.#arguments(depth)})`,
      () => both`({ id: "holder", run: ${member("take($0)")} }).run(${this.#arguments(depth)})`,
    );
  }

  #state(depth: number): Pair {
    const state = this.#member("State")("state($0).value");
    const value = () => this.expression(depth - 1);
    return this.#choices.run(
      () => state,
      () => both`(${state} ${this.#choices.of(["=", "+=", "??=", "||=", "&&=", "*="])} ${value()})`,
      () => both`(${state}${this.#choices.of(["++", "--"])})`,
      () => both`(++${state})`,
      () => both`([${state} = 4] = [${value()}])[0]`,
      () => both`({ key: ${state} } = { key: ${value()} }).key`,
    );
  }

  #otherMember(depth: number): Pair {
    return this.#choices.run(
      () => this.#member("Value", (binding, name) => `state(${binding}, ${name}).value`)("state($0).value"),
      () => {
        const member = this.#member("New", (binding, name) => `takeClass(${binding}, ${name})`)("state($0).value");
        return both`new (${member})(${this.#arguments(depth)}).tag`;
      },
      () => both`${this.#member("Maybe")("callee($0)")}?.()`,
    );
  }

  #rebind(inner: Pair): Pair {
    this.source.imports.add('import { rebind } from "policybind/testing";');
    const covered = this.#choices.of([["A"], ["B", "C"], policies]);
    const bindings = covered.map((policy) => `${policy}: fakeAll`).join(", ");
    return pair(
      `rebind<${this.source.group(covered)}>(${this.source.fakeValue("fakeAll")}, () => ${inner.code})`,
      `rebind({ ${bindings} }, () => ${inner.twin})`,
    );
  }

  /** A policy argument for `parameter`, and the twin's binding for each of its policies. */
  #argument({ policies: wanted }: Parameter): { code: string; twins: string[] } {
    const { source, model } = this;
    if (model.reach === "objects" && this.#choices.chance(4))
      return { code: `typeof ${source.fake("fakeAll")}`, twins: wanted.map(() => "fakeAll") };
    const terms: string[] = [];
    const twins = new Map<string, string>();
    let namesParameter = false;
    for (const policy of wanted) {
      if (twins.has(policy)) continue;
      // A parameter covers all its policies, so it can be used only if none of them has a binding yet.
      const free = this.#parameters.filter(
        (one) => one.policies.includes(policy) && one.policies.every((other) => !twins.has(other)),
      );
      const kind = this.#choices.below({ selected: 3, linked: 5, objects: 6 }[model.reach]);
      if ((kind === 1 || kind === 4) && free.length > 0) {
        const parameter = this.#choices.of(free);
        terms.push(parameter.name);
        for (const other of parameter.policies) twins.set(other, `bound.${parameter.name}_${other}`);
        namesParameter = true;
        continue;
      }
      const name = kind === 2 ? "normal" : "other";
      terms.push(
        kind < 2
          ? source.policy(policy)
          : kind === 5
            ? `typeof ${source.fake(`fake${policy}`)}`
            : source.binding(policy, name),
      );
      twins.set(policy, kind < 2 ? `selected.${policy}` : kind === 5 ? `fake${policy}` : `${policy}${name}`);
    }
    let code = (this.#choices.chance() ? terms.reverse() : terms).join(" & ");
    if (!namesParameter && this.#choices.chance(4)) {
      const alias = source.fresh("Alias");
      source.declarations.add(`type ${alias} = ${code};`);
      code = alias;
    }
    return { code, twins: wanted.map((policy) => twins.get(policy)!) };
  }

  #covering(policy: string): Parameter[] {
    return this.#parameters.filter((one) => one.policies.includes(policy));
  }

  #isAmbiguous(target: Template): boolean {
    const isTwice = (policy: string) => this.#covering(policy).length > 1;
    return target !== this.own && target.parameters.some((one) => one.policies.some(isTwice));
  }

  /** The type arguments for `target`, perhaps none, and the twin's bindings. */
  bindingsFor(target: Template): Pair {
    const isSelf = target === this.own;
    const given =
      this.#isAmbiguous(target) || this.#choices.chance()
        ? target.parameters.map((parameter) => this.#argument(parameter))
        : undefined;
    const entries = target.parameters.flatMap((parameter, index) =>
      parameter.policies.map((policy, at) => {
        const from = isSelf ? parameter : this.#covering(policy)[0];
        return `${parameter.name}_${policy}: ${given?.[index].twins[at] ?? (from ? `bound.${from.name}_${policy}` : `selected.${policy}`)}`;
      }),
    );
    const code = given
      ? `<${[...(target.hasOrdinary ? ["number"] : []), ...given.map((one) => one.code)].join(", ")}>`
      : "";
    return pair(code, `({ ${entries.join(", ")} })`);
  }

  /** Runs a template that comes earlier, or this one again. */
  #use(depth: number): Pair {
    const { templates } = this.model;
    const reachable = this.own ? templates.slice(0, templates.indexOf(this.own) + 1) : templates;
    if (this.own && this.#calls++ >= 2) return this.#call(depth);
    const target = reachable[reachable.length - 1 - this.#choices.below(reachable.length)];
    const isSelf = target === this.own;
    const value = both`${isSelf ? "0" : String(this.#choices.below(2))}, ${this.expression(depth - 1)}`;
    const used = target.form === "class" ? this.#useClass(target, value) : this.#useFunction(target, value);
    return isSelf ? both`(again > 0 ? ${used} : 0)` : used;
  }

  #useFunction(target: Template, value: Pair): Pair {
    const isStatic = target.form === "static";
    const owner = this.#nameOf(target);
    const bindings = this.bindingsFor(target);
    const named = pair(`${owner}${isStatic ? ".run" : ""}${bindings.code}`, `${target.name}${bindings.twin}`);
    if (
      bindings.code &&
      !isStatic &&
      !this.#isAmbiguous(target) &&
      this.#choices.chance(this.model.detours > 0 ? 1 : 4)
    ) {
      const call = both`(${pair(this.#travelled(owner) + bindings.code, named.twin)}).call({ id: "given" }, ${value})`;
      return both`(${this.#finished(target, call)})`;
    }
    const receiver = isStatic ? `{ id: "${target.name}" }` : "undefined";
    const call = this.#choices.run(
      // A namespace's `this` differs between module formats, and has no id either way.
      () => pair(`${named.code}(${value.code})`, `${named.twin}.call(${receiver}, ${value.twin})`),
      () => both`(${named}).call({ id: "given" }, ${value})`,
      () => both`((run) => run(${value}))(${named})`,
    );
    const described = this.#choices.chance(6)
      ? pair(`((f) => log(f.name, f.length))(${named.code}), `, `log("${isStatic ? "run" : target.name}", 2), `)
      : pair("");
    return both`(${described}${this.#finished(target, call)})`;
  }

  #finished({ form }: Template, call: Pair): Pair {
    return form === "async" ? both`void ${call}.then(log)` : form === "generator" ? both`[...${call}].length` : call;
  }

  #useClass(target: Template, value: Pair): Pair {
    const named = () => both`${pair(this.#nameOf(target), target.name)}${this.bindingsFor(target)}`;
    const instance = () => {
      const { code, twin } = named();
      return pair(`new ${code}()`, `new (${twin})()`);
    };
    const other = this.#choices.of(this.model.templates.filter((one) => one.form === "class"));
    return this.#choices.run(
      () => both`${instance()}.run(${value})`,
      () => both`(${named()}).made`,
      () => both`((Class) => log(Class.name, Class.made))(${named()})`,
      () => {
        const { code, twin } = instance();
        return pair(
          `(${code} instanceof ${this.source.template(other)})`,
          `${twin}.families.includes("${other.name}")`,
        );
      },
    );
  }

  statements(): Pair {
    const statement = () =>
      this.#choices.chance(4) ? both`${this.expression(2)};` : both`log(${this.expression(2)});`;
    const statements = this.#choices.several(this.own ? 1 : 3, this.own ? 3 : 8, statement);
    return joined([...this.locals, ...statements], "\n");
  }
}
