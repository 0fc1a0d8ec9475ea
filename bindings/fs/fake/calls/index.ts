import type { descriptorCalls, pathCalls } from "../../members.js";
import type { Call } from "../tasks.js";
import { cp } from "./copy.js";
import { fileCalls } from "./files.js";
import { listingCalls } from "./listing.js";
import { metadataCalls } from "./metadata.js";
import { removeCalls } from "./remove.js";
import { transferCalls } from "./transfers.js";
import { treeCalls } from "./tree.js";

export type CallName = (typeof pathCalls | typeof descriptorCalls)[number];

export const calls: Record<CallName, Call> = {
  ...fileCalls,
  ...transferCalls,
  ...metadataCalls,
  ...treeCalls,
  ...removeCalls,
  ...listingCalls,
  cp,
};
