import type { Choices } from "./choices.js";

export const policies = ["A", "B", "C"];

/** What forwarders lead to. Everything in it logs, so that any change of order, count or `this` shows. */
export const host = `
const makePeer = (id) => ({
  id,
  get send() { log("read send", id); return function (...args) { return log("send", id, this?.id, args); }; },
});
let peer = makePeer("peer0");
let swaps = 0;
function swap() {
  peer = makePeer("peer" + log("swap"));
  const id = (process.env.PROBE = peer.id);
  Error.stackTraceLimit = 10 + ++swaps;
  Date.parse = globalThis.structuredClone = (...args) => log("replaced", id, args);
  return id;
}
function identity(value) { return value; }
function wrap(run) { return function (...args) { return run.apply(this, args); }; }
function sink(...args) { return log("sink", args); }
class Thing { constructor(...args) { this.tag = log("new Thing", args); } }
`;

/** TypeScript takes "#host" to this, and the host takes it to the real one. */
export const otherHost = `export const swaps = -1, peer = { send: (a) => String(a) }, sink = (a) => String(a);`;

const forwarders = [
  "(a, b) => sink(a, b)",
  "(a) => sink(1, a, 'end')",
  "(...all) => sink(...all)",
  "(a, ...rest) => peer.send(a, ...rest)",
  "function (a) { return peer.send(a); }",
  "(a) => { sink(a); }",
  "(a, b) => sink(b, a)",
  "(a, b) => sink(a)",
  "(a = 5) => sink(a)",
  "(a) => new Thing(a)",
  "(...all) => Math.max(...all)",
  "(a) => String(a)",
  "(a, b) => probe.send(a, b)",
  "(a) => format('%s!', a)",
  "() => peer.id",
  "() => probe.count",
  "sink",
  "format",
  "Math.abs",
  "probe.send",
  "Date.parse",
  "structuredClone",
  "chosen.sink",
  "(a) => chosen.peer.send(a)",
];

export interface Binding {
  isObject: boolean;
  source: string;
  twin: string;
}

/** A binding for `policy`, whose members are named aCall, aState and so on. */
export function bindingOf(choices: Choices, policy: string, name: string): Binding {
  const id = JSON.stringify(`${policy}.${name}`);
  const prefix = policy.toLowerCase();
  const members = Object.entries({
    Call: choices.of([`function (...args) { return log(${id}, this?.id, args); }`, `(...args) => log(${id}, args)`]),
    Pass: choices.of(forwarders),
    Send: choices.of(forwarders),
    Value: choices.of([
      id,
      "peer.id",
      "probe.count",
      "Math.PI",
      "sep",
      "process.env.PROBE",
      "Error.stackTraceLimit",
      "chosen.swaps",
    ]),
    New: choices.of(["Thing", `class { tag = log(${id}, "new"); }`]),
    ...(choices.chance() ? { Maybe: `() => log(${id}, "maybe")` } : {}),
  }).map(([member, value]) => [prefix + member, value]);
  const state = `${prefix}State`;
  const imports =
    'import { format } from "node:util"; import { sep } from "node:path"; import { peer, sink, Thing } from "../../src/host.js";\n' +
    'import * as chosen from "#host";\n';

  if (choices.chance(3)) {
    const literal = `{ id: ${id}, ${state}: 0, ${members.map(([member, value]) => `${member}: ${value}`).join(", ")} }`;
    const source = choices.of([
      `export default ${literal};`,
      `const binding = ${literal};\nexport default binding;`,
      `export default Object.assign({}, ${literal});`,
    ]);
    return { isObject: true, source: imports + source, twin: `objectBinding(${literal})` };
  }
  const isConditional = choices.chance(4);
  if (isConditional) members.splice(2, 1);
  const passedOn = isConditional ? `\nexport { sink as ${prefix}Send } from "#host";` : "";
  const declarations = [`let ${state} = 0;`, ...members.map(([member, value]) => `const ${member} = ${value};`)];
  const names = members.map(([member]) => member).join(", ");
  const source = choices.chance()
    ? `${declarations.join("\n")}\nexport { ${state}, ${names} };`
    : declarations.map((line) => `export ${line}`).join("\n");
  const twin = `(() => { ${declarations.join(" ")} return moduleBinding({ get ${state}() { return ${state}; }, set ${state}(v) { ${state} = v; }, ${isConditional ? `${prefix}Send: sink, ` : ""}${names} }); })()`;
  return { isObject: false, source: imports + source + passedOn, twin };
}

export function policySource(policy: string): string {
  const p = policy.toLowerCase();
  return `import type { Handle, Policy } from "policybind";
export interface ${policy} extends Policy {
  readonly ${p}Handle: unknown;
  ${p}State: number;
  readonly ${p}Value: string | number;
  ${p}Call(...args: unknown[]): Handle<this, "${p}Handle">;
  ${p}Pass: (...args: unknown[]) => unknown;
  ${p}Send: Function;
  ${p}New: new () => object;
  ${p}Maybe?: () => unknown;
}`;
}

/** A plain object that is a binding of every one of `covered`. */
export const fakeOf = (id: string, covered: string[]): string =>
  `{ id: "${id}", ${covered
    .map((policy) => policy.toLowerCase())
    .map(
      (p) =>
        `${p}State: 0, ${p}Value: "${id}", ${p}New: class { tag = log("${id}", "new"); }, ` +
        ["Call", "Pass", "Send"]
          .map((member) => `${p}${member}(...args) { return log(this.id, "${p}${member}", args); }`)
          .join(", "),
    )
    .join(", ")} }`;

/** The language reference, as a library. It shares nothing with the compiler or the runtime. */
export const twinPrelude = `
const { format } = require("node:util");
const { sep } = require("node:path");
const rebound = new (require("node:async_hooks").AsyncLocalStorage)();
const chosen = { get swaps() { return swaps; }, get peer() { return peer; }, sink };
const moduleBinding = (members) => ({ now() { return this; }, members });
const objectBinding = (members) => ({ now() { return this; }, members, receiver: members });
const selectedBinding = (policy, normal) => (isTest ? { now: () => rebound.getStore()?.[policy] ?? normal } : normal);
const rebind = (bindings, run) => rebound.run({ ...rebound.getStore(), ...bindings }, run);
const callee = (binding, name) => binding.now().members[name]?.bind(binding.now().receiver);
const take = (binding, name) => function (...args) { return binding.now().members[name].apply(binding.now().receiver ?? this, args); };
const takeClass = (binding, name) => function (...args) { return new (binding.now().members[name])(...args); };
const state = (binding, name) => ({ get value() { return binding.now().members[name]; }, set value(v) { binding.now().members[name] = v; } });
function perBinding(make) {
  const made = [];
  return (bindings) => {
    let entry = made.find(([other]) => Object.keys(other).every((key) => other[key] === bindings[key]));
    if (!entry) made.push((entry = [bindings, make(bindings)]));
    return entry[1];
  };
}
`;
