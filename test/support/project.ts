import { spawnSync } from "node:child_process";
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
import { stripVTControlCharacters } from "node:util";
import * as assert from "uvu/assert";

/** The checkout. Tests run from build/tests/test. */
export const root = join(import.meta.dirname, "../../../..");

export type Files = Record<string, string | Buffer | object>;

export interface Run {
  status: number | null;
  stdout: string;
  /** Both streams, without colour. */
  output: string;
}

const folders: string[] = [];
process.on("exit", () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A temporary folder outside the checkout, removed when the tests end. */
export class Project {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), "policybind-")));

  constructor(files: Files = {}) {
    folders.push(this.folder);
    this.write(files);
  }

  path(file: string): string {
    return join(this.folder, file);
  }

  /** Objects are written as JSON. */
  write(files: Files): this {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(file)), { recursive: true });
      const isRaw = typeof content === "string" || Buffer.isBuffer(content);
      writeFileSync(this.path(file), isRaw ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  read(file: string): string {
    return readFileSync(this.path(file), "utf8");
  }

  /** Copies a folder of the checkout, without what was installed or built in it. */
  copy(from: string, to = "."): this {
    const source = join(root, from);
    const filter = (path: string) => !/(^|[\\/])(node_modules|dist|build|coverage)$/.test(path.slice(source.length));
    cpSync(source, this.path(to), { recursive: true, filter });
    return this;
  }

  /** Links policybind, Node's types and other packages of the checkout into node_modules. */
  link(...packages: string[]): this {
    for (const name of ["policybind", "@types/node", ...packages]) {
      const link = this.path(`node_modules/${name}`);
      mkdirSync(dirname(link), { recursive: true });
      rmSync(link, { force: true });
      symlinkSync(name === "policybind" ? root : join(root, "node_modules", name), link, "junction");
    }
    return this;
  }

  run(command: string, args: string[] = [], env: NodeJS.ProcessEnv = {}): Run {
    // What `npm test` sets for this checkout must not steer an npm that runs in the project.
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)/.test(name),
    );
    const { status, stdout, stderr, error } = spawnSync(command, args, {
      cwd: this.folder,
      encoding: "utf8",
      env: { ...Object.fromEntries(inherited), ...env },
      timeout: 600_000,
      maxBuffer: 1 << 28,
    });
    if (error) throw error;
    return { status, stdout, output: stripVTControlCharacters(stdout + stderr) };
  }

  node(...args: string[]): Run {
    return this.run(process.execPath, args);
  }

  /** The checkout's `tspc`. */
  tspc(...args: string[]): Run {
    return this.node(join(root, "node_modules/ts-patch/bin/tspc.js"), ...args);
  }

  /** The checkout's command line. */
  policybind(...args: string[]): Run {
    return this.node(join(root, "dist/esm/src/cli/main.js"), ...args);
  }
}

/** Asserts that a command exited with 0, and gives what it printed. */
export function succeeds(run: Run): string {
  assert.is(run.status, 0, run.output);
  return run.stdout;
}

/** Asserts that a command failed, and gives what it printed. */
export function fails(run: Run): string {
  assert.is.not(run.status, 0, `It should have failed:\n${run.output}`);
  return run.output;
}

/** A tsconfig with the policybind entry. */
export function tsconfig(entry: object = {}, compilerOptions: object = {}, rest: object = {}): object {
  return {
    compilerOptions: {
      target: "es2022",
      lib: ["es2023"],
      module: "nodenext",
      types: ["node"],
      strict: true,
      skipLibCheck: true,
      rootDir: ".",
      outDir: "out",
      plugins: [{ transform: "policybind/transform", transformProgram: true, ...entry }],
      ...compilerOptions,
    },
    include: ["src", "bindings"],
    ...rest,
  };
}
