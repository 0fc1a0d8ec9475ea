import { PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { policy } from "policybind";
import { fakeClock } from "policybind/clock/mock";
import { fakeFs } from "policybind/fs/mock";
import type { Process } from "policybind/process";
import { fakeProcess, ProcessExit, type Script } from "policybind/process/mock";
import type Normal from "policybind/process/normal";
import { rebind } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";
import { failsWith, failureOf, pick, type Cases } from "./outcome.js";

/** Each program as a shell script, and as the fake's script. */
const programs: Record<string, [string, Script]> = {
  greet: ['echo "hi $1 $WHO"', ({ args, env }) => ({ stdout: `hi ${args[0]} ${env.WHO}\n` })],
  fail: ["echo out; echo err >&2; exit 3", { stdout: "out\n", stderr: "err\n", status: 3 }],
  upper: ["tr a-z A-Z", (run) => run.withInput((input) => ({ stdout: input.toUpperCase() }))],
  where: ["pwd", ({ cwd }) => ({ stdout: `${cwd}\n` })],
  wait: ["echo ready; exec sleep 600", (run) => (run.print("ready\n"), new Promise(() => {}))],
  deaf: ["exec <&-; sleep 0.2", ""],
};
const { folder } = new Project(
  Object.fromEntries(Object.entries(programs).map(([name, [code]]) => [name, `#!/bin/sh\n${code}\n`])),
);
for (const name of Object.keys(programs)) chmodSync(`${folder}/${name}`, 0o755);
const [greet, fail, upper, where, wait, deaf, absent] = [...Object.keys(programs), "absent"].map(
  (name) => `${folder}/${name}`,
);

function contract<T extends Process>(): Cases {
  const T = policy<T>();
  return {
    "the environment holds text, and programs inherit it"() {
      T.env.WHO = 1 as never;
      assert.is({ ...T.env }.WHO, "1");
      assert.is(T.execFileSync(greet, ["a b"], { encoding: "utf8" }), "hi a b 1\n");
      assert.is(`${T.execSync(`${greet} "a b"`, { env: { WHO: "2" } })}`, "hi a b 2\n");
      delete T.env.WHO;
      assert.not("WHO" in T.env);
    },
    async "chdir moves the process and its programs"() {
      const start = T.cwd();
      T.chdir(folder);
      try {
        assert.equal([T.cwd(), `${T.spawnSync(where).stdout}`], [folder, `${folder}\n`]);
        await failsWith(() => T.chdir("none"), { code: "ENOENT", syscall: "chdir", path: folder, dest: "none" });
      } finally {
        T.chdir(start);
      }
    },
    async "exitCode is state, and nextTick comes later"() {
      T.exitCode = 4;
      assert.is(T.exitCode, 4);
      T.exitCode = undefined;
      const order: number[] = [];
      const ticked = new Promise((resolve) => T.nextTick((value: number) => resolve(order.push(value)), 2));
      order.push(1);
      await ticked;
      assert.equal(order, [1, 2]);
    },
    async "spawn gives events in order, output and a status"() {
      const child = T.spawn(fail);
      const events: unknown[] = [];
      for (const name of ["spawn", "exit", "close"]) child.on(name, (...args) => events.push([name, ...args]));
      const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
      assert.equal([stdout, stderr, child.exitCode, child.kill()], ["out\n", "err\n", 3, false]);
      assert.equal(events, [["spawn"], ["exit", 3, null], ["close", 3, null]]);
    },
    async "a program closes though its output is unread or ignored"() {
      assert.equal(await once(T.spawn(fail), "close"), [3, null]);
      const child = T.spawn(fail, { stdio: "ignore" });
      assert.equal([child.stdout, await once(child, "close")], [null, [3, null]]);
    },
    async "nothing is missed by code that awaits before it listens"() {
      const child = T.spawn(fail);
      for (let count = 0; count < 50; count++) await undefined;
      assert.equal(await Promise.all([text(child.stdout), once(child, "exit")]), ["out\n", [3, null]]);
    },
    async "input reaches a program"() {
      const child = T.spawn(upper);
      child.stdin.end("abc");
      assert.equal([await text(child.stdout), `${T.spawnSync(upper, { input: "d" }).stdout}`], ["ABC", "D"]);
    },
    async "a program is killed by hand, by a signal and by a time-out"() {
      const child = T.spawn(wait);
      assert.is(`${await once(child.stdout, "data")}`, "ready\n");
      assert.ok(child.kill("SIGINT"));
      assert.equal(await once(child, "close"), [null, "SIGINT"]);
      const execFile = promisify(T.execFile);
      await failsWith(() => execFile(wait, { timeout: 5 }), { killed: true, code: null, signal: "SIGTERM" });
      await failsWith(() => execFile(wait, { signal: AbortSignal.abort() }), { name: "AbortError" });
    },
    async "a failure has the status and the output"() {
      const expected = { message: `Command failed: ${fail} x\nerr\n`, stdout: "out\n", stderr: "err\n" };
      await failsWith(() => promisify(T.exec)(`${fail} x`), { ...expected, code: 3, cmd: `${fail} x`, killed: false });
      await failsWith(() => T.execFileSync(fail, ["x"], { encoding: "utf8", stdio: "pipe" }), {
        ...expected,
        status: 3,
      });
    },
    async "a program cannot start in a missing folder"() {
      const cwd = `${folder}/none`;
      assert.equal(pick(T.spawnSync(where, { cwd }).error, "code"), { code: "ENOENT" });
      await failsWith(() => once(T.spawn(where, { cwd }), "exit"), { code: "ENOENT" });
    },
    async "input that is never read breaks the pipe, and the callback of end is called"() {
      for (const size of [1, 8 << 20]) {
        const child = T.spawn(deaf);
        child.stdin.on("error", () => {});
        const ended = new Promise<any>((resolve) => child.stdin.end(Buffer.alloc(size), resolve as () => void));
        const [error] = await Promise.all([ended, once(child, "close")]);
        if (size > 1) assert.is(error.code, "EPIPE");
      }
      assert.equal(pick(T.spawnSync(deaf, { input: Buffer.alloc(8 << 20) }).error, "code"), { code: "EPIPE" });
    },
    async "more output than maxBuffer is a failure"() {
      const expected = { code: "ERR_CHILD_PROCESS_STDIO_MAXBUFFER", stdout: "hi" };
      await failsWith(() => promisify(T.execFile)(greet, { maxBuffer: 2 }), expected);
      await failsWith(() => T.execFileSync(greet, { maxBuffer: 2 }), { code: "ENOBUFS" });
    },
    async "a failure anywhere in && is the line's, and so is that of a pipeline's end"() {
      await failsWith(() => promisify(T.exec)(`${greet} && ${fail}`), { code: 3 });
      await failsWith(() => T.execSync(`${greet} | ${fail}`, { stdio: "pipe" }), { status: 3 });
    },
    async "bad arguments are refused at once"() {
      const invalid = { name: "TypeError", code: "ERR_INVALID_ARG_VALUE" };
      await failsWith(() => T.spawnSync(greet, ["a\0b"]), invalid);
      await failsWith(() => T.spawn(""), invalid);
      await failsWith(() => T.spawn(greet, { stdio: ["pipe", new PassThrough()] }), invalid);
      await failsWith(() => T.spawn(greet, ["a".repeat(1 << 21)]), { code: "E2BIG" });
    },
    async "a missing program is ENOENT, or 127 from a shell"() {
      const missing = { code: "ENOENT", errno: -2, path: absent, spawnargs: ["x"] };
      const child = T.spawn(absent, ["x"]);
      await failsWith(() => once(child, "spawn"), { ...missing, syscall: `spawn ${absent}` });
      assert.is(child.pid, undefined);
      await failsWith(() => promisify(T.execFile)(absent, ["x"]), missing);
      const { error, status } = T.spawnSync(absent, ["x"]);
      assert.equal([pick(error, ...Object.keys(missing)), status], [missing, null]);
      await failsWith(() => T.execSync(absent, { stdio: "pipe" }), { status: 127 });
    },
  };
}

for (const name of Object.keys(contract<typeof Normal>())) {
  if (process.platform !== "win32") test(`Normal: ${name}`, async () => void (await contract<typeof Normal>()[name]()));
  test(`fake: ${name}`, async () => {
    const commands = Object.fromEntries(
      Object.entries(programs).map(([key, [, script]]) => [`"${folder}/${key}"`, script]),
    );
    const _host = fakeProcess({ commands, fs: fakeFs({ [folder]: null }) });
    await contract<typeof _host>()[name]();
  });
}

test("exit throws, after the listeners, with the status that was set, also on a copy", async () => {
  const host = fakeProcess();
  const heard: number[] = [];
  host.on("exit", (status) => heard.push(status));
  const copy = { ...host };
  copy.exitCode = 2;
  assert.instance(await failureOf(() => copy.exit()), ProcessExit);
  assert.equal([heard, host.exitCode], [[2], 2]);
  await failsWith(() => fakeProcess().exit(), { status: 0 });
});

test("the standard streams are the test's, and a program can inherit them", async () => {
  const host = fakeProcess({ stdin: "typed", commands: { ls: { stdout: "a\n", stderr: "b\n" } } });
  host.stdout.write(await text(host.stdin));
  await once(host.spawn("ls", { stdio: "inherit" }), "close");
  host.execSync("ls");
  assert.equal({ ...host.output }, { stdout: "typeda\n", stderr: "b\nb\n" });
  assert.equal([host.stdout.isTTY, fakeProcess({ isTTY: true }).stdout.columns], [undefined, 80]);
});

test("the longest key wins, and every start is logged", () => {
  const host = fakeProcess({
    env: { A: "1" },
    commands: { "git status": "clean", git: "other", rm: { error: "EACCES" } },
  });
  assert.equal([`${host.execSync("git status -s")}`, `${host.execSync("git statuses")}`], ["clean", "other"]);
  assert.match(host.spawnSync("rm", ["x"], { cwd: "sub" }).error!.message, /EACCES/);
  assert.equal(host.spawned.slice(2), [{ command: "rm", args: ["x"], cwd: "/sub", env: { A: "1" } }]);
});

test("a script's own mistake is not taken for the program's failure", async () => {
  const host = fakeProcess({ commands: { bug: () => assert.unreachable("bug"), slow: async () => {} } });
  await failsWith(() => promisify(host.exec)("bug"), { message: "bug" });
  assert.throws(() => host.execSync("slow"), /synchronous call cannot wait/);
});

test("a time-out runs on the given clock, and signals reach listeners", async () => {
  const clock = fakeClock();
  const host = fakeProcess({ clock, commands: { slow: () => clock.sleep(100, {}) } });
  const child = host.spawn("slow", { timeout: 50 });
  await clock.advance(50);
  assert.is(child.signalCode, "SIGTERM");
  const heard: string[] = [];
  host.once("SIGINT", (signal) => heard.push(signal));
  assert.equal([host.emit("SIGINT"), host.emit("SIGINT"), heard], [true, false, ["SIGINT"]]);
});

test("one advance covers programs that run between sleeps", async () => {
  const clock = fakeClock();
  const exec = promisify(fakeProcess({ commands: { a: "" } }).exec);
  const times: number[] = [];
  void (async () => {
    for (let round = 0; round < 2; round++) {
      await exec("a");
      await exec("a");
      times.push(await clock.sleep(10).then(clock.now));
    }
  })();
  await clock.advance(20);
  assert.equal(times, [10, 20]);
});

test("a fake file system follows chdir", () => {
  const fs = fakeFs({ "/a/b": "found" }, { cwd: (): string => host.cwd() });
  const host = fakeProcess({ fs });
  host.chdir("a");
  assert.is(fs.readFileSync("b", "utf8"), "found");
});

test("shell syntax that the fake lacks throws, unless a key spells it out", () => {
  const host = fakeProcess({ commands: { a: "a", "b $(c) | d": "whole" } });
  const lines = ["a $(a)", "a `a`", 'a "${A:-b}"', "a &", "(a)", "a <<END", "if a; then a; fi", "a > file", "a $1"];
  for (const line of [...lines, "b $(c) | d && a"])
    assert.throws(
      () => host.execSync(line),
      (error) => error.code === "ERR_NOT_MODELLED",
      line,
    );
  assert.is(`${host.execSync("b $(c) | d -x")}`, "whole");
});

test("each program of a command line is logged, and a kill stops the line", async () => {
  const host = fakeProcess({ commands: { a: "", b: ({ killed }) => once(killed, "abort").then(() => {}) } });
  const child = host.exec("cd /x && A=1 a 1 | a 2; b; a 3");
  await fakeClock().advance(0);
  child.kill();
  assert.equal(await once(child, "close"), [null, "SIGTERM"]);
  const seen = host.spawned.map(({ command, args, cwd, env }) => [command, ...args, cwd, env.A]);
  assert.equal(seen, [
    ["a", "1", "/x", "1"],
    ["a", "2", "/x", undefined],
    ["b", "/x", undefined],
  ]);
});

test("on Windows a backslash is part of a path, and & joins commands", () => {
  const host = fakeProcess({ platform: "win32", commands: { a: ({ args }) => ({ stdout: `${args};` }) } });
  assert.is(`${host.execSync('a C:\\x\\y "C:\\a b\\" & a $B *')}`, "C:\\x\\y,C:\\a b\\;$B,*;");
});

test("IPC, more pipes and stopping a program throw", async () => {
  const host = fakeProcess({ commands: { a: "" } });
  const attempts = [
    () => host.spawn("a", { stdio: ["pipe", "pipe", "pipe", "ipc"] }),
    () => host.spawn("a", { stdio: ["pipe", "pipe", "pipe", "pipe"] }),
    () => host.spawn("a", { stdio: ["pipe", 9] }),
    () => host.spawn("a").kill("SIGSTOP"),
    () => (host as any).fork("a"),
  ];
  for (const attempt of attempts) await failsWith(attempt, { code: "ERR_NOT_MODELLED" });
  assert.throws(() => fakeProcess({ commands: { a: () => "text" as never } }).execSync("a"), /must give an outcome/);
});

test("a program can trap a signal, and kill knows which programs run", async () => {
  const stubborn: Script = (run) => (run.trap("SIGTERM", () => run.print("no")), new Promise(() => {}));
  const host = fakeProcess({ commands: { stubborn } });
  const child = host.spawn("stubborn");
  await fakeClock().advance(0);
  child.kill("SIGCONT");
  child.kill();
  assert.is(`${await once(child.stdout, "data")}`, "no");
  host.kill(child.pid!, "SIGKILL");
  assert.equal(await once(child, "close"), [null, "SIGKILL"]);
  await failsWith(() => host.kill(child.pid!, 0), { code: "ESRCH" });
  await failsWith(() => host.kill(host.pid), { name: "ProcessExit", status: 143 });
});

test("a synchronous call times out if its script moves the clock that far", () => {
  const clock = fakeClock();
  const host = fakeProcess({ clock, commands: { slow: () => clock.advanceSync(100) } });
  const { error, signal } = host.spawnSync("slow", { timeout: 50 });
  assert.equal([pick(error, "code"), signal], [{ code: "ETIMEDOUT" }, "SIGTERM"]);
  assert.is(host.spawnSync("slow", { timeout: 101 }).status, 0);
});

test("a program reads an inherited input, and writes to a descriptor that its parent has closed", async () => {
  const fs = fakeFs();
  const host = fakeProcess({ fs, stdin: "typed", commands: { upper: programs.upper[1] } });
  const fd = fs.openSync("/log", "w");
  const child = host.spawn("upper", { stdio: ["inherit", fd] });
  fs.closeSync(fd);
  await once(child, "close");
  assert.equal(fs.snapshot(), { "/log": "TYPED" });
});

test("a terminal has cursor methods, and a pipe leaves the output open", async () => {
  const { stdout, output } = fakeProcess({ isTTY: true });
  stdout.clearLine(0);
  stdout.cursorTo(0);
  stdout.moveCursor(1, 0);
  stdout.clearScreenDown();
  await pipeline(Readable.from(["a"]), stdout);
  await pipeline(Readable.from(["b"]), stdout);
  assert.equal([output.stdout, stdout.getWindowSize()], ["\x1b[2K\x1b[1G\x1b[1C\x1b[0Jab", [80, 24]]);
});

test("listeners keep the bindings of the call that added them", async () => {
  const stdin = new PassThrough();
  const host = fakeProcess({ stdin, env: { WHO: "inside" } });
  const seen: unknown[] = [];
  const note = () => void seen.push(policy<Process>().env.WHO);
  rebind<Process>(host, () => {
    host.once("SIGINT", note).once("SIGHUP", note).off("SIGHUP", note);
    host.stdin.on("data", note);
  });
  await fakeClock().advance(0);
  for (const signal of ["SIGINT", "SIGINT", "SIGHUP"]) host.emit(signal);
  stdin.write("typed");
  await fakeClock().advance(0);
  assert.equal(seen, ["inside", "inside"]);
});

test("the temporary and home folders follow the environment", () => {
  const { env, tmpdir, homedir } = fakeProcess();
  assert.equal([tmpdir(), homedir()], ["/tmp", "/home/user"]);
  Object.assign(env, { TMPDIR: "/scratch/", HOME: "/me" });
  assert.equal([tmpdir(), homedir()], ["/scratch", "/me"]);
});

test.run();
