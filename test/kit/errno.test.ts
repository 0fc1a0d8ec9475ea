import { spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect, createServer, type AddressInfo } from "node:net";
import { errno } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";
import { thrown } from "./support.js";

const shape = ({ name, message, errno, code, syscall, path, dest, address, port }: any) => ({
  name,
  message,
  errno,
  code,
  syscall,
  path,
  dest,
  address,
  port,
});

test("file and spawn errors equal Node's", () => {
  const project = new Project();
  const [path, dest] = [project.path("missing"), project.path("other")];
  assert.equal(shape(errno("ENOENT", { syscall: "open", path })), shape(thrown(() => fs.openSync(path, "r"))));
  assert.equal(
    shape(errno("ENOENT", { syscall: "rename", path, dest })),
    shape(thrown(() => fs.renameSync(path, dest))),
  );
  assert.equal(shape(errno("EISDIR", { syscall: "read" })), shape(thrown(() => fs.readFileSync(project.folder))));
  assert.equal(shape(errno("ENOENT", { syscall: `spawnSync ${path}`, path })), shape(spawnSync(path).error));
});

test("socket errors equal Node's", async () => {
  const address = "127.0.0.1";
  const server = createServer().listen(0, address);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  const [inUse] = await once(createServer().listen(port, address), "error");
  await once(server.close(), "close");
  const [refused] = await once(connect(port, address), "error");
  assert.equal(shape(errno("EADDRINUSE", { syscall: "listen", address, port })), shape(inUse));
  assert.equal(shape(errno("ECONNREFUSED", { syscall: "connect", address, port })), shape(refused));
});

test("look-up errors, and errors without details", () => {
  const notFound = errno("ENOTFOUND", { syscall: "getaddrinfo", hostname: "a.invalid" });
  assert.equal(
    [notFound.message, notFound.errno, notFound.hostname],
    ["getaddrinfo ENOTFOUND a.invalid", -3008, "a.invalid"],
  );
  assert.match(errno("ENOSPC").stack!, /^Error: ENOSPC: no space left on device\n.*errno\.test\.ts/);
});

test("a misspelt code is refused", () => {
  assert.throws(() => errno("ENOSPACE"), /Did you mean "ENOSPC"/);
});

test.run();
