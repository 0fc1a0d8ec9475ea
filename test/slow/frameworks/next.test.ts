import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, succeeds } from "../../support/project.js";
import { greeting, installed, recipe } from "./support.js";

const env = { NEXT_TELEMETRY_DISABLED: "1", NEXT_IGNORE_INCORRECT_LOCKFILE: "1" };
const project = installed(
  {
    ...greeting(""),
    "package.json": { name: "site", private: true, scripts: { dev: "next dev", build: "next build" } },
    "tsconfig.json": {
      compilerOptions: {
        target: "es2022",
        lib: ["dom", "esnext"],
        module: "esnext",
        moduleResolution: "bundler",
        jsx: "react-jsx",
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        isolatedModules: true,
        plugins: [{ name: "next" }],
        paths: { "@/*": ["./*"] },
      },
      include: ["**/*.ts", "**/*.tsx"],
      exclude: ["node_modules"],
    },
    "next.config.ts": "export default { reactStrictMode: true };\n",
    "app/layout.tsx": `export default function Layout({ children }: { children: React.ReactNode }) {
      return <html><body>{children}</body></html>; }`,
    "app/page.tsx": `import { greet } from "@/src/greet"; import Client from "./client";
      export default function Page() { return <main>{greet("server")}<Client /></main>; }`,
    "app/client.tsx": `"use client";
      import { policy } from "policybind";
      import type { Place } from "@/bindings/place/policy";
      export default function Client() {
        return <p>{"client@" + policy<Place>().name()}<style jsx>{"p { color: red }"}</style></p>; }`,
    "app/api/route.ts": `import { policy } from "policybind"; import type { Fs } from "policybind/fs";
      import { greet } from "@/src/greet";
      export const GET = () => new Response(greet("route") + " " + policy<Fs>().existsSync("package.json"));`,
  },
  ...["next@16.5.3", "react@19", "react-dom@19", "@types/react@19", "typescript@5.9"],
);
const next = (...args: string[]) => project.run("node_modules/.bin/next", args, env);

/** Runs `use` with a function that waits until a page holds some text, and gives the page. */
async function serving(
  args: string[],
  use: (pageWith: (path: string, text: string) => Promise<string>) => Promise<void>,
) {
  const server = spawn("node_modules/.bin/next", [...args, "-H", "127.0.0.1", "-p", "0"], {
    cwd: project.folder,
    env: { ...process.env, ...env },
    detached: true,
  });
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (log += chunk));
  const closed = once(server, "close");
  try {
    await use(async (path, text) => {
      for (const deadline = Date.now() + 240_000; Date.now() < deadline && server.exitCode === null; await sleep(200)) {
        const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0];
        const page = origin ? await (await fetch(origin + path)).text() : "";
        if (page.includes(text)) return page;
      }
      throw new Error(`${path} never held ${text}:\n${log}`);
    });
  } finally {
    process.kill(-server.pid!, "SIGKILL");
    await closed;
  }
}

test("init writes the recipe", () => {
  succeeds(project.run("npx", ["policybind", "init"]));
  const squeezed = (text: string) => text.replace(/\s+/g, "");
  assert.is(squeezed(project.read("next.config.ts")), squeezed(recipe("Next")["next.config.ts"]));
});

for (const bundler of ["--turbopack", "--webpack"]) {
  test(`next build ${bundler} binds a route, a server component and a client component`, async () => {
    project.write(greeting(""));
    rmSync(project.path(".next"), { recursive: true, force: true });
    succeeds(next("build", bundler));
    succeeds(project.run("npx", ["policybind", "check", "--built", ".next"]));
    await serving(["start"], async (pageWith) => {
      await pageWith("/api", "route@real-place true");
      // Next's own step has scoped the style.
      assert.match(await pageWith("/", "server@real-place"), /<p class="jsx-\w+">client@real-place/);
    });
  });

  test(`next dev ${bundler} follows an edit to a binding`, () =>
    serving(["dev", bundler], async (pageWith) => {
      await pageWith("/api", "route@real-place");
      // This one is inlined, so the files that use it must be bound again.
      project.write({ "bindings/place/normal.ts": `export { tmpdir as name } from "node:os";` });
      await pageWith("/api", "route@/");
      project.write({ "bindings/place/normal.ts": `export { type as name } from "node:os";` });
      await pageWith("/api", "route@Linux");
    }));
}

test("a mistake stops the build, with its code", () => {
  project.write({ ...greeting(""), "src/greet.ts": String(greeting("")["src/greet.ts"]).replace(".name()", "") });
  assert.match(fails(next("build")), "PB2006");
});

test.run();
