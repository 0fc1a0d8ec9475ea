// Small programs that know nothing of policybind. Each has a bug, and a twin that is correct in every order and fault.
import "policybind/seal";
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import fsp from "node:fs/promises";
import http from "node:http";
import net from "node:net";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { fakeSystem, type FakeSystem } from "policybind/system/mock";
import type { SweepOptions } from "policybind/testing";

type Options = SweepOptions<FakeSystem, FakeSystem, any>;

export interface Planted {
  /** What the report of the bug says. */
  report: RegExp;
  options(isMended: boolean): Options;
}

const text = (system: FakeSystem, path: string) => system.readFileSync(path, "utf8");
const ignore = () => {};

function queue() {
  let last: Promise<unknown> = Promise.resolve();
  return <T>(task: () => Promise<T>): Promise<T> => (last = last.catch(ignore).then(task)) as Promise<T>;
}

async function replace(path: string, data: string, flush = true) {
  await fsp.writeFile(`${path}.new`, data, { flush });
  await fsp.rename(`${path}.new`, path);
}

export const planted: Record<string, Planted> = {
  "a lost update": {
    report: /1 step held back[^]*readFile\("\/count"/,
    options: (isMended) => ({
      binding: () => fakeSystem({ files: { "/count": "0", "/settings": "" } }),
      async run() {
        const inTurn = isMended ? queue() : (task: () => Promise<void>) => task();
        const add = () =>
          inTurn(async () => fsp.writeFile("/count", `${Number(await fsp.readFile("/count", "utf8")) + 1}`));
        // The second usually starts when the first is over.
        const later = async () => {
          for (let count = 0; count < 2; count++) await fsp.readFile("/settings");
          await fsp.stat("/settings");
          await add();
        };
        await Promise.all([add(), later()]);
      },
      check: ({ ok }, system) => ok && assert.equal(text(system, "/count"), "2"),
      schedules: 60,
    }),
  },

  "a forgotten await": {
    report: /the run ends before work that it started/,
    options: (isMended) => ({
      binding: () => fakeSystem({ files: { "/a": "old" } }),
      async run() {
        const saving = replace("/a", "new");
        if (isMended) await saving;
      },
      check: (_, system) => assert.equal(text(system, "/a"), "new"),
      faults: [],
      schedules: 10,
    }),
  },

  "check, then act": {
    report: /held back[^]*access\("\/lock"\) gives ENOENT/,
    options: (isMended) => ({
      binding: () => fakeSystem(),
      async run() {
        async function claim() {
          const isTaken = !isMended && (await fsp.access("/lock").then(Boolean.bind(null, 1), () => false));
          if (isTaken) return false;
          return fsp.writeFile("/lock", "", { flag: isMended ? "wx" : "w" }).then(Boolean.bind(null, 1), () => false);
        }
        return Promise.all([claim(), sleep(50).then(claim)]);
      },
      check: ({ value }) => assert.equal(value.filter(Boolean).length, 1),
      faults: [],
      schedules: 60,
    }),
  },

  "a retry that sends twice": {
    report: /the reply to POST \S+ fails with ECONNRESET/,
    options(isMended) {
      let charges: Set<unknown>;
      return {
        binding() {
          charges = new Set();
          const pay = (request: Request) => (charges.add(request.headers.get("key") || {}), "paid");
          return fakeSystem({ routes: { "POST https://shop.test/pay": pay } });
        },
        async run() {
          const headers = { key: isMended ? crypto.randomUUID() : "" };
          for (let attempt = 1; ; attempt++) {
            try {
              return await (await fetch("https://shop.test/pay", { method: "POST", headers })).text();
            } catch (error) {
              if (attempt === 3) throw error;
              await sleep(2 ** attempt * 1000);
            }
          }
        },
        check: ({ value }) => assert.deepEqual([value, charges.size], ["paid", 1]),
        depth: 2,
        schedules: 5,
      };
    },
  },

  "a time-out that races its reply": {
    report: /at 200 ms, a timer fires[^]*the reply to GET/,
    options(isMended) {
      let answers: string[];
      return {
        binding: () => ((answers = []), fakeSystem({ routes: { "GET https://api.test/": "fine" } })),
        run: () =>
          new Promise<void>((resolve) => {
            const answer = (what: string) => {
              if (!isMended || answers.length === 0) answers.push(what);
              clearTimeout(timer);
              resolve();
            };
            const timer = setTimeout(answer, 200, "late");
            fetch("https://api.test/").then(answer.bind(null, "reply"), answer.bind(null, "error"));
          }),
        check: () => assert.equal(answers.length, 1),
        schedules: 40,
      };
    },
  },

  "a log that is not synced": {
    report: /the power is cut[^]*\/log/,
    options(isMended) {
      let promised: string;
      return {
        binding: () => ((promised = ""), fakeSystem({ files: { "/log": "" } })),
        run() {
          for (const entry of ["one\n", "two\n", "three\n"]) {
            fs.appendFileSync("/log", entry, { flush: isMended });
            promised += entry;
          }
        },
        check: (_, system) => assert.ok(text(system, "/log").startsWith(promised)),
        crashes: true,
        depth: 2,
      };
    },
  },

  "a rename that outruns its data": {
    report: /rename[^]*the power is cut/,
    options: (isMended) => ({
      binding: () => fakeSystem({ files: { "/a": "old" } }),
      run: () => replace("/a", "new", isMended),
      check: (_, system) => assert.match(text(system, "/a"), /^(old|new)$/),
      crashes: true,
      schedules: 3,
    }),
  },

  "a new file whose folder is not synced": {
    report: /the run returns\n.*the power is cut/,
    options: (isMended) => ({
      binding: () => fakeSystem({ files: { "/mail": null } }),
      async run() {
        await replace("/mail/1", "hello");
        if (!isMended) return;
        const folder = await fsp.open("/mail");
        await folder.sync().finally(() => folder.close());
      },
      check: ({ ok }, system) => ok && assert.equal(system.snapshot()["/mail/1"], "hello"),
      crashes: true,
    }),
  },

  "a stream over the only copy": {
    report: /createWriteStream\("\/a"\).* fails with EIO/,
    options: (isMended) => ({
      binding: () => fakeSystem({ files: { "/a": "old" } }),
      async run() {
        await pipeline(Readable.from(["ne", "w!"]), fs.createWriteStream(isMended ? "/a.new" : "/a"));
        if (isMended) await fsp.rename("/a.new", "/a");
      },
      check: ({ ok }, system) => assert.equal(text(system, "/a"), ok ? "new!" : "old"),
      schedules: 10,
    }),
  },

  "a count of bytes that is ignored": {
    report: /moves only 2 of 5 bytes/,
    options: (isMended) => ({
      binding: () => fakeSystem(),
      run() {
        const [fd, bytes] = [fs.openSync("/a", "w"), Buffer.from("hello")];
        try {
          for (let done = fs.writeSync(fd, bytes); isMended && done < bytes.length;)
            done += fs.writeSync(fd, bytes, done);
        } finally {
          fs.closeSync(fd);
        }
      },
      check: ({ ok }, system) => ok && assert.equal(text(system, "/a"), "hello"),
      depth: 3,
    }),
  },

  "a clean-up that can fail before it closes": {
    report: /writeFileSync.* fails with EIO, and unlinkSync.* fails with EIO[^]*Never closed/,
    options: (isMended) => ({
      binding: () => fakeSystem(),
      run() {
        const fd = fs.openSync("/a", "w");
        try {
          fs.writeFileSync(fd, "x");
        } catch (error) {
          if (isMended) fs.closeSync(fd);
          fs.unlinkSync("/a");
          if (!isMended) fs.closeSync(fd);
          throw error;
        }
        fs.closeSync(fd);
      },
      depth: 2,
    }),
  },

  "a message taken to come in one piece": {
    report: /a read from .*moves only \d+ of \d+ bytes/,
    options: (isMended) => ({
      binding: () => fakeSystem(),
      async run() {
        const server = net.createServer((peer) => peer.on("error", ignore).end("hello there"));
        try {
          await once(server.listen(7000), "listening");
          const socket = net.connect(7000).setEncoding("utf8");
          let message = "";
          for await (const chunk of socket) if (isMended || !message) message += chunk;
          return message;
        } finally {
          server.close();
        }
      },
      check: ({ value }) => assert.equal(value, "hello there"),
      faults: [],
      partial: true,
      schedules: 20,
    }),
  },

  "output that is read when its program exits": {
    report: /held back/,
    options: (isMended) => ({
      binding: () => fakeSystem({ commands: { git: "main\n" } }),
      async run() {
        const child = spawn("git", ["branch"]);
        let output = "";
        child.stdout.on("data", (chunk) => (output += chunk));
        await once(child, isMended ? "close" : "exit");
        return output;
      },
      check: ({ ok, value }) => ok && assert.equal(value, "main\n"),
      schedules: 30,
    }),
  },

  "replies that are taken to come in order": {
    report: /held back/,
    options: (isMended) => ({
      binding: () => fakeSystem(),
      async run() {
        const server = http.createServer((request, response) => response.end(request.url));
        await once(server.listen(8080), "listening");
        const bodies: string[] = [];
        const get = async (path: string, index: number) => {
          const [response] = await once(http.get(`http://localhost:8080${path}`), "response");
          const body = Buffer.concat(await response.toArray()).toString();
          bodies[isMended ? index : bodies.length] = body;
        };
        await Promise.all(["/a", "/b"].map(get)).finally(() => server.close());
        return bodies;
      },
      check: ({ value }) => assert.deepEqual(value, ["/a", "/b"]),
      faults: [],
      schedules: 20,
    }),
  },
};
