import { symlinkSync } from "node:fs";
import type { Toolchain } from "../../compiler/samples.js";
import { install, tarball } from "../../support/install.js";
import { Project } from "../../support/project.js";

/** Installs the tarball beside some versions of the tools. With a package of Node, everything runs on that. */
export function toolchainOf(...packages: string[]): Toolchain {
  const installed = install(new Project({ "package.json": {} }), tarball(), "@types/node@20.19.43", ...packages);
  const hasNode = packages.some((name) => name.startsWith("node-"));
  const node = hasNode
    ? installed.path(`node_modules/node-${process.platform}-${process.arch}/bin/node`)
    : process.execPath;
  return {
    name: packages.join(" "),
    createProject() {
      const project = new Project();
      symlinkSync(installed.path("node_modules"), project.path("node_modules"), "junction");
      return project;
    },
    tspc: (project, ...args) => project.run(node, ["node_modules/.bin/tspc", ...args]),
    node: (project, ...args) => project.run(node, args),
  };
}
