// node --import policybind/register src/main.ts
import { register } from "node:module";
import { pathToFileURL } from "node:url";
import { builtFile } from "../../source/own-files.js";
import { findProject } from "../shared/project.js";
import { hookRequire } from "./commonjs.js";
import type { HookData } from "./hooks.js";
import { Scripts } from "./scripts.js";
import { watcher } from "./watcher.js";

const project = findProject({ project: process.env.POLICYBIND_PROJECT }, process.cwd());
// A child process may start in another folder.
if (process.env.POLICYBIND_PROJECT) process.env.POLICYBIND_PROJECT = project;

const { watch, port } = watcher();
process.setSourceMapsEnabled(true);
hookRequire(new Scripts(project, watch));
// The ES module, whichever build this is: Node imports it.
const hooks = builtFile("hosts/loader/hooks", "esm");
register<HookData>(pathToFileURL(hooks), { data: { project, port }, transferList: port ? [port] : [] });
