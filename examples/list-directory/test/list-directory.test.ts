import { match, verify, when } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { mockFind } from "../bindings/find/mock.js";
import type { FindData, FindError } from "../bindings/find/policy.js";
import { listDirectory } from "../src/list-directory.js";

const file: FindData = { name: "a.txt", isDirectory: false };
const folder: FindData = { name: "src", isDirectory: true };

/** A mock that gives `entries`, then fails for `reason`. It expects one close if a search was opened, else none. */
function findGiving([first, ...others]: FindData[], reason: FindError) {
  const find = mockFind();
  const findFirst = when(() => find.findFirst("/home", match.any()));
  if (!first) {
    findFirst.does(() => ((find.lastError = reason), null));
    return find;
  }
  findFirst.does((_, data: FindData) => (Object.assign(data, first), 7));
  const findNext = when(() => find.findNext(7, match.any())).times(others.length + 1);
  for (const entry of others) findNext.does((_, data: FindData) => (Object.assign(data, entry), true));
  findNext.does(() => ((find.lastError = reason), false));
  when(() => find.findClose(7))
    .does(() => void (find.lastError = null))
    .once();
  return find;
}

test("no entries", () => {
  const find = findGiving([], "no-more-files");
  assert.equal(listDirectory<typeof find>("/home"), []);
  verify(find);
});

test("one entry", () => {
  const find = findGiving([file], "no-more-files");
  assert.equal(listDirectory<typeof find>("/home"), ["a.txt"]);
  verify(find);
});

test("two entries", () => {
  const find = findGiving([file, folder], "no-more-files");
  assert.equal(listDirectory<typeof find>("/home"), ["a.txt", "src/"]);
  verify(find);
});

test("access is denied midway, and the search is still closed", () => {
  const find = findGiving([file, folder], "access-denied");
  assert.throws(() => listDirectory<typeof find>("/home"), /Cannot list \/home: access-denied/);
  verify(find);
});

test("a missing folder is not an empty one", () => {
  const find = findGiving([], "not-found");
  assert.throws(() => listDirectory<typeof find>("/home"), /not-found/);
  verify(find);
});

test.run();
