// import "policybind/seal", before the tests and the code under test. See docs/sealing.md.
import { mainGlobal, scopes } from "../runtime/scope.js";
import { builtFile } from "../source/own-files.js";
import { installSeal } from "./install.js";
import { builtIn } from "./node.js";

if (!scopes.seal) {
  // Jest's realm ends with its test file, and the switches outlast that, so Node's own loads them.
  const file = builtFile("seal/index", "cjs");
  if (globalThis === mainGlobal) installSeal();
  else builtIn("node:module").createRequire(file)(file);
}
scopes.seal!.enter(globalThis);
