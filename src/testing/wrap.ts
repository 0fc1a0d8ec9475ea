import { Double } from "./doubles/double.js";
import { Layers, toBinding } from "./doubles/layers.js";
import { surfaceOf } from "./doubles/surface.js";

/** The members of a binding: those of its default export, if it is a module that has one. */
export type Members<B> = B extends { default: infer Exported } ? Exported : B;

/**
 * A binding that logs every call and passes it on to `binding`, which is not changed. `replacements` and `when` take
 * the place of some members or calls.
 *
 * @example
 * const dns = wrap(Normal, { sleep: async () => {} });
 * await resolveHost<typeof dns>("localhost");
 * assert.equal(calls(dns, "lookup").length, 1);
 */
export function wrap<B extends object>(
  binding: B,
  replacements?: NoInfer<Partial<Members<B>> & ThisType<Members<B>>>,
): Members<B> {
  return surfaceOf(new Double(new Layers(replacements, toBinding(binding, "wrap")))) as Members<B>;
}
