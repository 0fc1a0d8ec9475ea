import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual, stripVTControlCharacters } from "node:util";
import * as assert from "uvu/assert";
import type { Project } from "../../../support/project.js";
import { edits, mend, mistake, production } from "./app.js";
import { environment } from "./hosts.js";

export async function eventually(look: () => unknown, expected: unknown, describe: () => string): Promise<void> {
  let seen;
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await setTimeout(150)) {
    if (isDeepStrictEqual((seen = await look()), expected)) return;
  }
  assert.equal(seen, expected, `${describe()}\nLast seen: ${JSON.stringify(seen)}`);
}

/** Runs a command for as long as `work` takes, which can read what it has printed. */
export async function whileRunning(
  project: Project,
  [command, ...args]: string[],
  work: (output: () => string) => Promise<void>,
) {
  const env = { ...process.env, ...environment(project) };
  const child = spawn(command, args, { cwd: project.folder, env, detached: true });
  const closed = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  try {
    await work(() => stripVTControlCharacters(output));
  } finally {
    if (child.exitCode === null) process.kill(-child.pid!, "SIGKILL");
    await closed;
  }
}

/**
 * Waits until the output has ended in `idle` for a while. A watcher may start to listen only after it has written its
 * results, and Jest drops an edit that comes during a run.
 */
export async function settle(output: () => string, idle = /$/): Promise<void> {
  async function isSettled() {
    const before = output();
    await setTimeout(700);
    return output() === before && idle.test(before);
  }
  await eventually(isSettled, true, () => `The watcher never came to rest:\n${output()}`);
}

/** Makes each edit, a mistake and its fix, and waits for the watcher to catch up. */
export async function followsEdits(app: Project, results: () => unknown, output: () => string, idle?: RegExp) {
  async function follows(edit: (typeof edits)[number]) {
    await settle(output, idle);
    edit.apply(app);
    await eventually(results, edit.results, () => `after editing ${edit.what}:\n${output()}`);
  }
  await eventually(results, production, () => `at first:\n${output()}`);
  for (const edit of edits) await follows(edit);
  await settle(output, idle);
  mistake.apply(app);
  await eventually(async () => (await results(), mistake.position.test(output())), true, output);
  await follows(mend);
}

/** Edits the policy in two writes. `draft` gives the first from the final text. */
const followsTwoWrites =
  (draft: (text: string) => string, pause: number) =>
  async (app: Project, results: () => unknown, output: () => string): Promise<void> => {
    await eventually(results, production, () => `at first:\n${output()}`);
    await settle(output);
    const file = "bindings/meter/policy.ts";
    const text = app.read(file).replace("Labelled = Meter", "Labelled = Backup");
    app.write({ [file]: draft(text) });
    await setTimeout(pause);
    app.write({ [file]: text });
    await eventually(results, { ...production, label: "backup" }, output);
  };

/** Empties the file, and fills it so soon after that Vite's watcher reports only the first step. */
export const followsSlowSave = followsTwoWrites(() => "", 30);

/** Saves twice, as with a formatter. The second save alters no file's code. */
export const followsDoubleSave = followsTwoWrites((text) => `${text}\n\n`, 500);
