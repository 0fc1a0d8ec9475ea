import { fakeNet } from "policybind/net/mock";
import type * as Normal from "policybind/net/normal";
import { netContract } from "./contract.js";

export const fake = fakeNet();

netContract<typeof Normal>("Normal");
netContract<typeof fake>("fakeNet");
