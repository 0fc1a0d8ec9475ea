import { systemMark } from "../../../../bindings/support/turns.js";

/** Whether `binding` is a `fakeSystem`, or a spread or a wrapper of one. */
export const isSystem = (binding: unknown): boolean => Boolean(Reflect.get(Object(binding), systemMark));
