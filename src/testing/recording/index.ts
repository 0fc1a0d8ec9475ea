import { really } from "../../runtime/scope.js";
import { toBinding } from "../doubles/layers.js";
import { checkReplaceable, pathOf, readRecording, writeRecording } from "./file.js";
import type { RecordingOptions } from "./options.js";
import { Player } from "./player.js";
import { Recorder } from "./recorder.js";
import { withoutSecrets } from "./secrets.js";

export type { RecordingOptions };

/** A module with a default export is that object, as a binding. */
type Members<B> = B extends { default: infer Exported } ? Exported : B;

/**
 * Runs `run` with a stand-in for `binding`, and writes all that passes between them to `file`. If `run` fails, or
 * something cannot be recorded, it rejects and leaves the file as it was.
 *
 * @example
 * await record(Normal, "test/recordings/sum.json", (net) => sum<typeof net>(port, [40, 2]));
 */
export async function record<B extends object, R>(
  binding: B,
  file: string | URL,
  run: (binding: Members<B>) => R,
  options: RecordingOptions = {},
): Promise<Awaited<R>> {
  // The file is the test's own, whatever fakes a sealed call has been handed.
  const path = really(() => pathOf(file));
  really(() => checkReplaceable(path));
  const recorder = new Recorder(toBinding(binding, "record"), options);
  const running = async (): Promise<Awaited<R>> => await run(recorder.binding as Members<B>);
  const [outcome] = await Promise.allSettled([Promise.race([recorder.failed, running()])]);
  const { shapes, entries } = await recorder.stop();
  if (recorder.failure) throw recorder.failure.error;
  if (outcome.status === "rejected") throw outcome.reason;
  const recording = { shapes, entries: withoutSecrets(entries, options) };
  really(() => writeRecording(path, recording));
  return outcome.value;
}

/**
 * Runs `run` with a binding that answers from `file`. It rejects at the first action that differs from the recording,
 * even if the code catches the error, and if any is left over. It resolves to what `run` returns; TypeScript cannot
 * infer that type once `B` is given, so state it as `R` if it matters.
 *
 * @example
 * const total = await replay<typeof Normal>("test/recordings/sum.json", (net) => sum<typeof net>(port, [40, 2]));
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- see above
export async function replay<B extends object, R = any>(
  file: string | URL,
  run: (binding: Members<B>) => R | Promise<R>,
  options: RecordingOptions = {},
): Promise<R> {
  const path = really(() => pathOf(file));
  const { recording, streams } = really(() => readRecording(path));
  const player = new Player(path, recording, streams, options);
  try {
    const running = async (): Promise<R> => run(player.binding as Members<B>);
    const result = await Promise.race([player.failed, running()]);
    await player.finish();
    if (player.failure) throw player.failure.error;
    return result;
  } catch (error) {
    // What the code made of a divergence says less than the divergence.
    throw player.failure ? player.failure.error : error;
  } finally {
    player.close();
  }
}
