// An instantiation passes for its declaration.
import { testPrograms } from "./programs.js";

testPrograms({
  "a function's properties": [
    `+function cmd<T extends Env>() {} cmd.description = "help";
     const describe = (c: { description: string }) => c.description + Object.keys(c);
     const help = <T extends Env>() => describe(cmd);
     console.log(help(), help<typeof memory>());`,
    "helpdescription helpdescription",
  ],
  "properties that come later, and change": [
    `+const cmd = <T extends Env>() => who(); const kept: any = cmd<typeof memory>;
     cmd.count = 1; kept.count++; console.log(kept.count, cmd.count, kept.name, kept());`,
    "2 2 cmd memory",
  ],
  "a merged namespace": [
    "+function cmd<T extends Env>() {} namespace cmd { export const x = 1; } console.log((cmd<typeof memory> as any).x);",
    "1",
  ],
  "a component's defaultProps": [
    'import "./view.js";',
    "big memory",
    {
      "view.tsx": `+const React = { createElement: (tag: any) => tag(tag.defaultProps) };
        const Button = <T extends Env>(props: any) => props.size + " " + who(); Button.defaultProps = { size: "big" };
        const Page = <T extends Env>() => <Button />; console.log(Page<typeof memory>());`,
    },
  ],
  "prototype additions": [
    `+class Task<T extends Env> { declare extra?: string; declare static kind: string }
     const early = new Task<typeof memory>(); Task.prototype.extra = "extra"; Task.kind = "kind";
     const other = new Task<typeof memory>(); other.extra = "own";
     console.log(early.extra, other.extra, new Task().extra, (Task<typeof memory>).kind);`,
    "extra own extra kind",
  ],
  "a mixin from another module, on a subclass": [
    `+import { Sub } from "./sub.js"; Object.assign(Sub.prototype, { loud(this: any) { return this.who().toUpperCase(); } });
     console.log((new Sub<typeof memory>() as any).loud());`,
    "SUB MEMORY",
    { "sub.ts": '+export class Sub<T extends Env> extends Job<T> { who() { return "sub " + super.who(); } }' },
  ],
  "an addition under a condition, with no semicolons": [
    `+class Task<T extends Env> {}
     if (process.pid) (Task.prototype as any).a = 1
     else console.log("no")
     console.log((new Task<typeof memory>() as any).a)`,
    "1",
  ],
  "a class that is handed to a base class": [
    `+class Base { constructor(public kind: any) {} } class Sub extends Base { own = 1; constructor() { super(Job); } }
     console.log(new Sub().kind.name, new Sub().own);`,
    "Job 1",
  ],
  "static fields stay apart": [
    "+class Task<T extends Env> { static made = 0 } Task.made = 5; console.log(Task.made, (Task<typeof memory>).made);",
    "5 0",
  ],
  "new.target, and a function's prototype": [
    `+function Legacy<T extends Env>(this: any) { this.made = new.target.name + who(); } Legacy.prototype.kind = "old";
     const made = new (Legacy<typeof memory> as any)(); console.log(made.made, made.kind, made instanceof Legacy);`,
    "Legacymemory old true",
  ],
  "the name that decorators see": [
    `+const registry = { seen: [] as unknown[], add(c: Function, context: ClassDecoratorContext) { registry.seen.push(context.name, c.name); } };
     const entity = (label: string) => (c: Function, context: ClassDecoratorContext) => void registry.seen.push(context.name);
     @entity("a") @registry.add class Users<T extends Env> {}
     console.log((Users<typeof memory>).name, new Set(registry.seen).size, registry.seen.length);`,
    "Users 1 6",
  ],
  "a method that is replaced": [
    '+class Task<T extends Env> { run() { return "a"; } } Task.prototype.run = () => "b"; console.log(new Task().run());',
    ["PB2015", "b"],
  ],
});
