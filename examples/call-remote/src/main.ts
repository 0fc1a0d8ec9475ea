import { addOnce } from "./adder.js";
import { callRemote } from "./call-remote.js";

const sum = await callRemote(await addOnce(), [40, 0, 2]);
console.log(`40 + 0 + 2 = ${sum}`);
process.exitCode = sum === 42 ? 0 : 1;
