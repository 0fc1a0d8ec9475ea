import { isDirected, nextTurn } from "../../../bindings/support/turns.js";
import { later as inRealTurn } from "../node.js";

/** Runs `action` when the outcome of real I/O could come: in a sweep that chooses orders, in a turn that it chooses. */
export function later(action: () => void): void {
  if (isDirected()) nextTurn(action, {});
  else inRealTurn(action);
}
