/** One entry of the call log. */
export interface Call<Args = unknown[], Result = unknown> {
  readonly member: string;
  /** The arguments themselves, not copies: one that was filled in later shows its latest content. */
  readonly args: Args;
  /** "pending" until the call has returned or, if it returned a promise, until that has settled. */
  readonly outcome: "pending" | "returned" | "threw" | "resolved" | "rejected";
  /** What was returned, or what the promise resolved to. */
  readonly value?: Result;
  /** What was thrown, or what the promise was rejected with. */
  readonly error?: unknown;
  /** Where the call was made, as `file:line:column`. */
  readonly site: string;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only `any` lets a caller annotate the parameters
export type Callable<Result = unknown> = (...args: any[]) => Result;

/** Mocks and handles may have a `then`, so only a real promise, of any realm, counts. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return Object.prototype.toString.call(value) === "[object Promise]";
}

/** Reports how `promise` settles, and gives the promise to hand on in its place. */
export function follow(
  promise: Promise<unknown>,
  onValue: (value: unknown) => void,
  onError: (error: unknown) => void = () => {},
): Promise<unknown> {
  // Properties such as `child` would be lost on a derived promise.
  if (Object.keys(promise).length > 0) return (void promise.then(onValue, onError), promise);
  // A derived promise keeps a rejection unhandled if the code under test ignores it.
  return promise.then(
    (value) => (onValue(value), value),
    (error: unknown) => {
      onError(error);
      throw error;
    },
  );
}
