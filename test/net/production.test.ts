import { rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, succeeds, tsconfig } from "../support/project.js";

test("a production build calls Node directly, and runs without policybind", () => {
  const project = new Project({
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig(),
    "src/main.ts": `import type { AddressInfo } from "node:net";
      import { policy } from "policybind";
      import type { Net } from "policybind/net";
      async function run<T extends Net>() {
        const T = policy<T>();
        const { address } = await T.dnsPromises.lookup("localhost", 4);
        const server = T.createServer((socket) => socket.end("hello")).listen(0, address, () => {
          const { port } = server.address() as AddressInfo;
          T.connect(port, address).on("close", () => server.close()).pipe(process.stdout);
        });
      }
      await run();`,
  }).link();
  succeeds(project.tspc());
  assert.not.match(project.read("out/src/main.js"), "policybind");
  rmSync(project.path("node_modules"), { recursive: true });
  assert.is(succeeds(project.node("out/src/main.js")), "hello");
});

test.run();
