import * as node from "node:child_process";
import * as nodeFs from "node:fs";
import { text } from "node:stream/consumers";
import { fakeFs } from "policybind/fs/mock";
import { fakeProcess, type Script } from "policybind/process/mock";
import { suite } from "uvu";
import { Project } from "../support/project.js";
import { pick } from "./outcome.js";
import { agree, verdict, type Dice } from "./seeded.js";

const test = suite("programs, against real ones");

/** Each program as a shell script, and as the fake's script. */
const programs: Record<string, [string, Script]> = {
  show: ['for one; do echo "[$one]"; done', ({ args }) => ({ stdout: args.map((one) => `[${one}]\n`).join("") })],
  who: ['echo "$WHO in $(pwd)"', ({ env, cwd }) => ({ stdout: `${env.WHO ?? ""} in ${cwd}\n` })],
  fail: ["echo err >&2; echo out; exit 3", (run) => (run.print("err\n", "stderr"), { stdout: "out\n", status: 3 })],
  upper: ["exec tr a-z A-Z", (run) => run.withInput((input) => ({ stdout: input.toUpperCase() }))],
  die: ["kill -KILL $$", { signal: "SIGKILL" }],
};
const files = { "a.txt": "one\n", "b.txt": "two\n", ".c.txt": "", "sub/d.txt": "" };
const project = new Project(
  Object.fromEntries([
    ...Object.entries(programs).map(([name, [code]]) => [`bin/${name}`, `#!/bin/sh\n${code}\n`]),
    ...Object.entries(files).map(([name, content]) => [`work/${name}`, content]),
  ]),
);
for (const name of Object.keys(programs)) nodeFs.chmodSync(project.path(`bin/${name}`), 0o755);
const cwd = nodeFs.realpathSync(project.path("work"));
const env = { PATH: `${project.path("bin")}:/usr/bin:/bin`, WHO: "a  b", STAR: "*.txt", HOME: cwd };

const subjects = {
  Node: (): any => (nodeFs.rmSync(`${cwd}/out`, { force: true }), { host: node, fs: nodeFs }),
  fake() {
    const fs = fakeFs({ [cwd]: files });
    const commands = Object.fromEntries(Object.entries(programs).map(([name, [, script]]) => [name, script]));
    return { host: fakeProcess({ fs, commands }), fs };
  },
};

function shellLine(dice: Dice): string {
  const words = `x|'a b'|"a b"|""|$WHO|"$WHO"|'$WHO'|\${WHO}x|$NONE|"$NONE"|$?|\\$WHO|a\\ b|"a\\"b"|'&&'|"\\|"|a#b|$|*.txt|'*.txt'|$STAR|"$STAR"|?.t[x]t|*/|sub/*|no*|~|~/x|"~"|a=b|[a|é`;
  const word = () => dice(...words.replace('"\\|"', '";"').split("|"));
  const program = () => dice(`show ${dice.many(3, word).join(" ")}`, "show x", "who", "WHO=new who", "fail", "upper");
  const plain = () => program() + dice("", "", "", " 2>&1", " >/dev/null", " 2>/dev/null");
  const command = () =>
    dice(
      ...[plain(), plain(), `${plain()} | upper`, `${plain()} | ${dice("show", "upper | upper", "false")}`],
      `${program()} ${dice(">", ">>", "2>")} ~/out${dice("", " 2>&1")}`,
      dice("upper < a.txt", "upper <none", "show x >none/out", "show x >&2", "absent-program", "echo -n a  b", "pwd"),
      dice("true", "false", "cd sub", "cd none", "exit 4", "exit", "WHO=set", "NONE=local", "export NONE=x", ":"),
    );
  const rest = dice.many(3, () => dice(" && ", " || ", "; ", "\n", "&&\n", ";") + command());
  return command() + rest.join("") + dice("", "", "", "", "", "", ";", " # fail", " &&", " 'open");
}

test("a command line does what sh does with it", async () => {
  const make = (dice: Dice) => ({ line: shellLine(dice), isSync: dice(true, false) });
  // sh runs the lines before the one that it cannot read.
  const usable = (dice: Dice) => {
    const { line, isSync } = make(dice);
    return { line: /(&&|'open)$/.test(line) ? line.replaceAll("\n", " ; ") : line, isSync };
  };
  await agree(80, usable, subjects, async ({ line, isSync }, open) => {
    const { host, fs } = open();
    const options = { cwd, env, encoding: "utf8" };
    const [status, stdout, stderr] = isSync
      ? Object.values(pick(host.spawnSync(line, { ...options, shell: true }), "status", "stdout", "stderr"))
      : await new Promise<any[]>((resolve) =>
          host.exec(line, options, (error, ...output) => resolve([error?.code ?? 0, ...output])).stdin.end(),
        );
    const out = fs.existsSync(`${cwd}/out`) && fs.readFileSync(`${cwd}/out`, "utf8");
    return { status, stdout, hasComplaint: stderr !== "", out };
  });
});

const errorOf = (error: any) =>
  error && pick(error, "name", "message", "code", "errno", "syscall", "path", "spawnargs", "cmd", "signal", "status");

test("each call gives what Node gives, whatever the options", async () => {
  const make = (dice: Dice) => ({
    call: dice("spawn", "spawnSync", "execFile", "execFileSync"),
    file: dice(...Object.keys(programs), "absent-program"),
    args: dice<unknown[]>([], ["é", "a b"], ["-x", ""]),
    input: dice("", "typed"),
    options: {
      cwd: dice<unknown>(cwd, cwd, cwd, `${cwd}/none`, `${cwd}/a.txt`, new URL(`file://${cwd}/sub`)),
      env: dice(env, Object.create(env), { ...env, WHO: undefined }, { ...env, WHO: 1 }),
      encoding: dice(undefined, "utf8", "hex", "buffer", null),
      stdio: dice<unknown>("pipe", "pipe", "ignore", ["ignore", "pipe", "ignore"], [null, "ignore"]),
      argv0: dice(undefined, "other"),
    },
  });
  await agree(100, make, subjects, ({ call, file, args, input, options }, open) => {
    const { host } = open();
    const shown = (output: unknown) => [typeof output, `${output}`];
    const calls = {
      async spawn() {
        const child = host.spawn(file, args, options);
        const events: unknown[] = [];
        for (const name of ["spawn", "exit", "error"])
          child.on(name, (one) => events.push(name, errorOf(one?.code && one) ?? one));
        child.stdin?.on("error", () => {}).end(input);
        const closed = new Promise((resolve) => child.on("close", (...ending) => resolve(ending)));
        const output = await Promise.all([child.stdout, child.stderr].map((stream) => stream && text(stream)));
        const facts = () => pick(child, "exitCode", "signalCode", "killed", "spawnfile", "spawnargs");
        return [await closed, events, output, facts(), typeof child.pid, child instanceof node.ChildProcess];
      },
      spawnSync() {
        const { error, status, signal, stdout, stderr } = host.spawnSync(
          file,
          args,
          file === "upper" ? { ...options, input } : options,
        );
        // Before anything has run, Node's versions give null or undefined.
        return [errorOf(error), status, signal, shown(stdout ?? null), shown(stderr ?? null)];
      },
      execFile: () =>
        new Promise((resolve) => {
          const done = (error, ...output) => resolve([errorOf(error), output.map(shown)]);
          host
            .execFile(file, args, options, done)
            .stdin.on("error", () => {})
            .end(input);
        }),
      execFileSync: () => shown(host.execFileSync(file, args, options)),
    };
    return (async () => calls[call]())().catch(errorOf);
  });
});

test("the calls refuse the arguments that Node refuses", async () => {
  const odd = [undefined, null, "", "x", "a\0b", 1, -1, 1.5, true, {}, () => {}, ["a\0"], ["a"]];
  const plain = odd.slice(0, -2);
  const names = "cwd detached shell argv0 timeout maxBuffer killSignal signal stdio input windowsHide".split(" ");
  const make = (dice: Dice) => {
    const options = dice<object>(
      { [dice(...names)]: dice<unknown>(...plain) },
      { env: { A: dice<unknown>(...plain) } },
    );
    return {
      call: dice("spawn", "spawnSync", "execFile", "execFileSync", "exec", "execSync"),
      args: dice<unknown[]>(
        [dice<unknown>(...odd)],
        [absent, options],
        [absent, [], options],
        [absent, ...dice.many(3, () => dice<unknown>(...odd))],
      ),
    };
  };
  // Nothing is there, so no call that is accepted runs a program other than sh.
  const absent = `${cwd}/none`;
  const usable = (dice: Dice) => {
    const { call, args } = make(dice);
    return { call, args: args.map((one, index) => (index === 0 && one === "x" ? absent : one)) };
  };
  await agree(150, usable, subjects, async ({ call, args }, open) => {
    const { write } = process.stderr;
    process.stderr.write = () => true;
    const kind = await verdict(
      () =>
        void open()
          .host[call](...args)
          ?.on?.("error", () => {}),
    );
    process.stderr.write = write;
    // Node's versions give different codes.
    return / ERR_/.test(`${kind}`) ? "refused" : "accepted";
  });
});

test.run();
