import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const root = join(import.meta.dirname, "../..");
export const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

const own = manifestIn(root);
const peers = manifestIn(join(root, "bench")).devDependencies;
export const packageFolder = (name) => join(root, name in peers ? "bench" : "", "node_modules", name);

/** The command line, from a project's folder. */
export const policybind = `node_modules/policybind/${own.bin.policybind}`;

const folders = new Set();
export function removeProjects() {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
  folders.clear();
}
process.on("exit", removeProjects);

/** A temporary folder with some packages installed. It has a TMPDIR of its own, so that all its caches can be cleared. */
export class Project {
  folder = realpathSync(mkdtempSync(join(tmpdir(), "policybind-bench-")));

  constructor(files, packages = []) {
    folders.add(this.folder);
    this.write({ "package.json": { name: "app", private: true, type: "module" }, ...files });
    const needed = packages.includes("policybind") ? Object.keys(own.dependencies) : [];
    for (const name of new Set([...packages, ...needed, "@types/node"])) this.#install(name);
    this.clearCaches();
  }

  path(file) {
    return join(this.folder, file);
  }

  read(file) {
    return readFileSync(this.path(file), "utf8");
  }

  /** Objects are written as JSON. */
  write(files) {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(file)), { recursive: true });
      writeFileSync(this.path(file), typeof content === "string" ? content : JSON.stringify(content, null, 2));
    }
  }

  remove(...files) {
    for (const file of files) rmSync(this.path(file), { recursive: true, force: true });
  }

  clearCaches() {
    this.remove(".tmp", "node_modules/.cache", "node_modules/.vite");
    mkdirSync(this.path(".tmp"));
  }

  #install(name) {
    const place = this.path(`node_modules/${name}`);
    mkdirSync(dirname(place), { recursive: true });
    if (name !== "policybind") return symlinkSync(packageFolder(name), place, "junction");
    // A copy, since the compiler treats a linked checkout as part of the project.
    for (const entry of ["package.json", "dist"]) cpSync(join(root, entry), join(place, entry), { recursive: true });
  }
}

/** A tsconfig, with the policybind entry if one is given. */
export const tsconfig = (entry, compilerOptions = {}) => ({
  compilerOptions: {
    target: "es2022",
    lib: ["es2023"],
    module: "nodenext",
    types: ["node"],
    strict: true,
    skipLibCheck: true,
    rootDir: ".",
    outDir: "dist",
    plugins: entry && [{ transform: "policybind/transform", transformProgram: true, ...entry }],
    ...compilerOptions,
  },
  include: ["src", "bindings", "test"],
});

export const range = (length) => Array.from({ length }, (_, index) => index);
