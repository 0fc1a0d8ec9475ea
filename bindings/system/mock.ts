export { fakeSystem, type FakeSystem, type FakeSystemOptions } from "./fake.js";
