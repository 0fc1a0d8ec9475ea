import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { checked } from "./support.js";

test("the example of docs/check.md gets the report that the page shows", () => {
  const { "report.txt": report, ...files } = docFiles("docs/check.md");
  assert.is(`${checked(files).textOf("")}\n`, report);
});

test.run();
