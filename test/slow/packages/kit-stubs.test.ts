import { rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { install } from "../../support/install.js";
import { Project, succeeds, tsconfig } from "../../support/project.js";

const program = `
import { fn as viFn, spyOn as viSpyOn } from "@vitest/spy";
import { fn as jestFn, spyOn as jestSpyOn } from "jest-mock";
import { policy } from "policybind";
import { mock, rebind, verify } from "policybind/testing";
import sinon from "sinon";
import type { Store } from "../bindings/store/policy.js";

const get = <T extends Store>(): string => policy<T>().read("key");

const stub = sinon.stub<[string], string>().returns("sinon");
const [vi, jest] = [viFn((_: string) => "vi"), jestFn((_: string) => "jest")];
for (const read of [stub, vi, jest]) {
  const [plain, inMock] = [{ read }, mock<Store>({ read })];
  console.log(get<typeof plain>(), get<typeof inMock>(), rebind<Store>(plain, () => get()));
}
console.log(stub.callCount, vi.mock.calls.length, jest.mock.calls.length);

const store = mock<Store>({ read: () => "start" });
const onMock = sinon.stub(store, "read").returns("sinon");
console.log(get<typeof store>(), (onMock.restore(), get<typeof store>()));
const viSpy = viSpyOn(store, "read").mockReturnValue("vi");
console.log(get<typeof store>(), (viSpy.mockRestore(), get<typeof store>()));
const jestSpy = jestSpyOn(store, "read").mockReturnValue("jest");
console.log(get<typeof store>(), (jestSpy.mockRestore(), get<typeof store>()));
verify(store);
`;

test("stubs from sinon, Vitest and Jest work as a binding, in a mock and on a mock", () => {
  const project = new Project({
    "package.json": { type: "module" },
    "tsconfig.json": tsconfig({ mode: "test" }),
    "bindings/store/policy.ts": `import type { Policy } from "policybind";
      export interface Store extends Policy { read: (key: string) => string }`,
    "src/main.ts": program,
  });
  install(project, "sinon@22.1.0", "@types/sinon@22.0.2", "@vitest/spy@5.1.2", "jest-mock@30.5.2");
  rmSync(project.path("node_modules/@types/node"), { recursive: true, force: true });
  project.link();
  succeeds(project.tspc());
  assert.fixture(
    succeeds(project.node("out/src/main.js")),
    "sinon sinon sinon\nvi vi vi\njest jest jest\n3 3 3\nsinon start\nvi start\njest start\n",
  );
});

test.run();
