// One program, written once for each way of choosing an implementation: a loop that does nothing but call `mix`.
import { range, tsconfig } from "../support/project.js";

const multipliers = [31, 33, 37, 131, 8191, 65599];
const loop = (mix) => `let hash = 0;
  for (let i = 0; i < count; i++) hash = ${mix}(hash, i);
  return hash;`;

const harness = `export function time(jobs: ((count: number) => number)[]): void {
  const rounds = Number(process.argv[2]) / jobs.length;
  const count = 100_000;
  let result = 0;
  const run = (times: number) => {
    for (let round = 0; round < times; round++) for (const job of jobs) result = (result + job(count)) | 0;
  };
  for (const job of jobs) result ^= job(10);
  run(rounds / 4);
  const started = process.hrtime.bigint();
  run(rounds);
  const nanoseconds = Number(process.hrtime.bigint() - started) / (rounds * jobs.length * count);
  console.log(JSON.stringify({ result, nanoseconds }));
}
`;

const lines = (ids, line) => ids.map(line).join("\n");
const importMixers = (ids) => lines(ids, (id) => `import { mix as mix${id} } from "../bindings/mixer/m${id}.js";`);
const mixerType = "interface Mixer { mix(hash: number, value: number): number }";
const service = (members) => `class Hasher {
  ${members}
  digest(count: number): number {
  ${loop("this.mixer.mix")}
  }
}`;
const timeServices = (ids, make) =>
  `time([${ids.map(make).join(", ")}].map((hasher) => (count: number) => hasher.digest(count)));`;

/** Each gives the body of main.ts for some implementations. `packages` are those that it imports. */
export const styles = {
  "Direct calls": {
    main: (ids) => `${importMixers(ids)}
${lines(ids, (id) => `function digest${id}(count: number): number {\n  ${loop(`mix${id}`)}\n}`)}
time([${ids.map((id) => `(count) => digest${id}(count)`).join(", ")}]);`,
  },
  policybind: {
    packages: ["policybind"],
    main: (ids) => `import { policy } from "policybind";
import type { Mixer } from "../bindings/mixer/policy.js";
${lines(ids, (id) => `import type * as M${id} from "../bindings/mixer/m${id}.js";`)}
function digest<T extends Mixer>(count: number): number {
  const T = policy<T>();
  ${loop("T.mix")}
}
time([${ids.map((id) => `(count) => digest<typeof M${id}>(count)`).join(", ")}]);`,
  },
  "An object as a parameter": {
    main: (ids) => `${importMixers(ids)}
${mixerType}
${lines(ids, (id) => `const mixer${id}: Mixer = { mix: mix${id} };`)}
function digest(mixer: Mixer, count: number): number {
  ${loop("mixer.mix")}
}
time([${ids.map((id) => `(count) => digest(mixer${id}, count)`).join(", ")}]);`,
  },
  "typed-inject": {
    packages: ["typed-inject"],
    main: (ids) => `import { createInjector } from "typed-inject";
${importMixers(ids)}
${mixerType}
${service('static inject = ["mixer"] as const;\n  constructor(private readonly mixer: Mixer) {}')}
${timeServices(ids, (id) => `createInjector().provideValue("mixer", { mix: mix${id} }).injectClass(Hasher)`)}`,
  },
  Effect: {
    packages: ["effect"],
    main: (ids) => `import * as Context from "effect/Context";
import * as Effect from "effect/Effect";
${importMixers(ids)}
${mixerType}
const Mixer = Context.Service<Mixer>("Mixer");
${lines(ids, (id) => `const mixer${id}: Mixer = { mix: mix${id} };`)}
function hashWith(mixer: Mixer, count: number): number {
  ${loop("mixer.mix")}
}
const digest = (count: number) => Effect.gen(function* () {
  return hashWith(yield* Mixer, count);
});
time([${ids.map((id) => `(count) => Effect.runSync(Effect.provideService(digest(count), Mixer, mixer${id}))`).join(", ")}]);`,
  },
  tsyringe: {
    packages: ["tsyringe", "reflect-metadata"],
    main: (ids) => `import "reflect-metadata";
import { container, inject, injectable } from "tsyringe";
${importMixers(ids)}
${mixerType}
@injectable()
${service('constructor(@inject("mixer") private readonly mixer: Mixer) {}')}
${timeServices(ids, (id) => `container.createChildContainer().register("mixer", { useValue: { mix: mix${id} } }).resolve(Hasher)`)}`,
  },
  inversify: {
    packages: ["inversify"],
    main: (ids) => `import { Container, inject, injectable } from "inversify";
${importMixers(ids)}
${mixerType}
@injectable()
${service('constructor(@inject("mixer") private readonly mixer: Mixer) {}')}
function hasherFor(mixer: Mixer): Hasher {
  const container = new Container();
  container.bind("mixer").toConstantValue(mixer);
  container.bind(Hasher).toSelf();
  return container.get(Hasher);
}
${timeServices(ids, (id) => `hasherFor({ mix: mix${id} })`)}`,
  },
};

export function hotLoop(style, implementations) {
  const ids = range(implementations);
  const files = {
    "tsconfig.json": tsconfig(undefined, { experimentalDecorators: true }),
    "src/time.ts": harness,
    "src/main.ts": `import { time } from "./time.js";\n${styles[style].main(ids)}\n`,
  };
  for (const id of ids) {
    files[`bindings/mixer/m${id}.ts`] = `export function mix(hash: number, value: number): number {
  return (Math.imul(hash, ${multipliers[id]}) + value) | 0;
}\n`;
  }
  if (style !== "policybind") return files;
  return {
    ...files,
    "tsconfig.json": tsconfig({ select: { mixer: ids.map((id) => `m${id}`) } }),
    "bindings/mixer/policy.ts": `import type { Policy } from "policybind";
export interface Mixer extends Policy {
  mix: (hash: number, value: number) => number;
}\n`,
  };
}
