/** `util.promisify.custom`, without an import that a browser lacks. */
export const promisified: unique symbol = Symbol.for("nodejs.util.promisify.custom") as never;
