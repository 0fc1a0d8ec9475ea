import * as nodeFs from "node:fs";
import { promisify } from "node:util";
import { fakeFs } from "policybind/fs/mock";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";

// Older Node warns that globs are experimental.
process.removeAllListeners("warning");

const files = { "a.js": "", "b.ts": "", ".hidden": "", "d/c.js": "", "d/.e/f.js": "", "d/g/h.ts": "", "d/g/i.js": "" };

test("glob has three forms", async () => {
  const fs: any = fakeFs(files);
  const yielded: string[] = [];
  for await (const name of fs.promises.glob("*.{js,ts}")) yielded.push(name);
  for (const found of [fs.globSync("*.{js,ts}"), await promisify(fs.glob)("*.{js,ts}"), yielded])
    assert.equal(found, ["a.js", "b.ts"]);
});

// Node 20 has none to compare with.
if ("globSync" in nodeFs && process.platform === "linux")
  test("glob finds what Node's finds", () => {
    const cwd = new Project(files).folder;
    const both: any[] = [nodeFs, fakeFs({ [cwd]: files })];
    for (const fs of both) fs.symlinkSync("d/g", `${cwd}/link`);
    // prettier-ignore
    const patterns = [
      "*", "**", "**/*.js", "d/**", "*/", "**/", "d/*/*", "*/*.ts", ".*", "d/.e/*", "{a.js,d/g/*}", "?.[jt]s", "./d/c.js",
      "none/**", "d/g/../*.js", "+(a|b).*", `${cwd}/d/*`, ["a.js", "*.js"], "**/g/*", "link/**", "**/.e/**", "a.js/**",
    ];
    const settings = [
      {},
      { withFileTypes: true },
      { exclude: ["**/*.ts"] },
      { exclude: (name: string) => name === "g" },
    ];
    const differences = patterns.flatMap((pattern) =>
      settings.flatMap((options, index) => {
        const [real, fake] = both.map((fs) =>
          fs
            .globSync(pattern, { cwd, ...options })
            .map((one: any) => one.name ?? one)
            .sort()
            .join(),
        );
        return real === fake ? [] : `${pattern} ${index}: Node ${real}; fake ${fake}`;
      }),
    );
    assert.is(differences.length, 0, differences.join("\n"));
  });

test.run();
