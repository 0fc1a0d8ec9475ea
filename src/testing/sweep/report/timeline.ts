// A run as a few lines: each call where it took effect, with its place in the source.
import { plural } from "../../messages/print.js";
import type { CallEvent, RunEvent, StepEvent } from "../stage/events.js";
import { briefly, callText, codeOf, faultText, placeOf, shortText, stepText } from "./words.js";

interface Row {
  /** Nothing for what is no one thread's. */
  readonly thread?: number;
  readonly call?: CallEvent;
  text: string;
  readonly steps: string[];
  /** What the sweep did here. */
  readonly marks: string[];
}

/** A longer timeline keeps its ends, and what is around each mark. */
const mostRows = 24;
const late = "held back until now";

const row = (text: string, rest: Partial<Row> = {}): Row => ({ text, steps: [], marks: [], ...rest });

function marksOf({ step, verdict, isLate }: StepEvent, isOneOfMany: boolean): string[] {
  const subject = isOneOfMany ? `its ${step.name} ` : "";
  const outcome = verdict && (verdict.code ? `fails with ${verdict.code}` : shortText(verdict.limit!, step));
  return [...(isLate ? [late] : []), ...(outcome ? [subject + outcome] : [])];
}

/** A whole-file call is shown where it reads or changes the file, not at each step around that. */
function isRoutine({ step, call }: StepEvent): boolean {
  const member = call?.invocation.member ?? "";
  if (/readFile/.test(member)) return step.name !== "read" && call!.error === undefined;
  return step.name === "close" && /(write|append|copy)File/.test(member);
}

/** A call to the fake disk that the power cut came before. */
const isUnstarted = ({ traits, turns, steps }: CallEvent): boolean =>
  traits.details !== undefined && traits.code === undefined && turns + steps > 0;

function rowsOf(events: readonly RunEvent[], lost: readonly string[]): Row[] {
  const rows: Row[] = [];
  const onDisk = new Set(
    events.flatMap((one) => (one.kind === "step" && one.step.device === "disk" ? [one.call] : [])),
  );
  const lastSteps = new Map<CallEvent | undefined, string>();
  for (const event of events) {
    const { thread } = event;
    const marks = event.isLate ? [late] : [];
    if (event.kind === "call") {
      if (event.fault) rows.push(row(callText(event), { thread, call: event, marks: [faultText(event)] }));
      else if (!onDisk.has(event) && !event.traits.isInfallible && !isUnstarted(event))
        rows.push(row(callText(event), { thread, call: event }));
    } else if (event.kind === "step") {
      const { call, step } = event;
      lastSteps.set(call, step.name);
      const isOfCall = call !== undefined && step.device === "disk";
      if (!event.verdict && (step.device !== "disk" || (!event.isLate && isRoutine(event)))) continue;
      if (!isOfCall || rows.at(-1)?.call !== call || rows.at(-1)!.text !== callText(call))
        rows.push(row(isOfCall ? callText(call) : stepText(step), { thread, call }));
      rows.at(-1)!.steps.push(step.name);
      // A synchronous call in a late turn was not itself held back.
      const isLate = event.isLate && event.isInBackground;
      rows.at(-1)!.marks.push(...marksOf({ ...event, isLate }, isOfCall && call.steps > 1));
    } else if (event.kind === "turn") {
      const { label, call } = event;
      const part = call && call.steps > 1 && lastSteps.has(call) ? `: ${lastSteps.get(call)}` : "";
      rows.push(
        row(label ?? (call ? `${callText(call)}${part} reports back` : "an event arrives"), { thread, call, marks }),
      );
    } else if (event.kind === "timer") {
      if (event.overtakes) marks.push("ahead of work that is under way");
      rows.push(row(`at ${event.time} ms, a timer fires`, { thread: event.call && thread, call: event.call, marks }));
    } else if (event.kind === "end") {
      const { ending } = event;
      const value = ending.ok && ending.value !== undefined ? ` ${briefly(ending.value, 60)}` : "";
      rows.push(row(ending.ok ? `the run returns${value}` : `the run throws ${codeOf(ending.error)}`));
    } else if (event.kind === "hasty") rows.push(row("the check starts", { marks: ["disk work is still under way"] }));
    else
      rows.push(
        row("the power is cut", {
          marks: lost.length > 0 ? lost.map((what) => `lost: ${what}`) : ["the disk keeps every change so far"],
        }),
      );
  }
  return rows;
}

/** A call that was interrupted says which of its steps each row is. The last row of one says how it ended. */
function annotate(shown: readonly Row[], rows: readonly Row[]): void {
  const lastRows = new Map(rows.filter(({ call }) => call).map((one) => [one.call, one]));
  for (const one of shown) {
    const { call, steps, marks } = one;
    if (!call || one.text !== callText(call)) continue;
    const isSplit = rows.some((other) => other !== one && other.call === call && other.steps.length > 0);
    if (steps.length > 0 && (isSplit || call.isCutOff)) one.text += `: ${[...new Set(steps)].join(", ")}`;
    const isOwnError = call.error !== undefined && (call.error as Error).name !== "PowerCut";
    if (isOwnError && lastRows.get(call) === one && !marks.some((mark) => mark.includes("fails")))
      one.text += ` gives ${codeOf(call.error)}`;
  }
}

/** The rows to show, with the number left out in place of each gap. */
function shortened(rows: readonly Row[]): (Row | number)[] {
  const isNear = (at: number, reach: number): boolean =>
    at < 2 ||
    at >= rows.length - 4 ||
    rows.slice(Math.max(0, at - reach), at + reach + 1).some(({ marks }) => marks.length);
  const countAt = (reach: number): number => rows.filter((_, at) => isNear(at, reach)).length;
  const reach = [mostRows, 12, 8, 5, 3, 2].find((one) => countAt(one) <= mostRows) ?? 1;
  const shown: (Row | number)[] = [];
  for (const [at, one] of rows.entries()) {
    if (rows.length <= mostRows || isNear(at, reach)) shown.push(one);
    else shown.push(typeof shown.at(-1) === "number" ? (shown.pop() as number) + 1 : 1);
  }
  return shown;
}

export function timeline(events: readonly RunEvent[], lost: readonly string[] = []): string {
  const all = rowsOf(events, lost);
  const shown = shortened(all);
  const rows = shown.filter((one) => typeof one !== "number");
  annotate(rows, all);
  const threads = [...new Set(rows.flatMap(({ thread }) => thread ?? []))];
  const nameOf = ({ thread }: Row): string =>
    threads.length < 2
      ? ""
      : thread === undefined
        ? "   "
        : `${String.fromCharCode(65 + (threads.indexOf(thread) % 26))}  `;
  const width = Math.min(56, Math.max(...rows.map(({ text, call }) => (call ? text.length : 0))));
  return shown
    .flatMap((one) => {
      if (typeof one === "number") return `  ... ${plural(one, "more line")}`;
      const name = nameOf(one);
      const line = `${one.marks.length > 0 ? ">" : " "} ${name}${one.text.padEnd(width)}  ${placeOf(one.call)}`;
      return [line.trimEnd(), ...one.marks.map((mark) => `  ${" ".repeat(name.length)}  ^ ${mark}`)];
    })
    .join("\n");
}
