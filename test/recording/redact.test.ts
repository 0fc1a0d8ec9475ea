import { existsSync, readFileSync } from "node:fs";
import { buffer, text } from "node:stream/consumers";
import { fakeFetch } from "policybind/fetch/mock";
import { fakeNet } from "policybind/net/mock";
import { record, replay, type RecordingOptions } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { newFile, rejection, thrown } from "./support.js";

const options: RecordingOptions = { redact: (text) => text.replaceAll("sécret", "HIDDEN") };

test("the code gets the secret while recording, and its replacement in a replay", async () => {
  const binding = {
    login: () => ({ token: "a sécret", sécret: new Map([[1, "sécret"]]) }),
    use(token: string, into: { text?: string }) {
      into.text = token;
      throw new Error(`bad ${token}`, { cause: new Set([token]) });
    },
  };
  const run = (T: typeof binding) => thrown(() => T.use(T.login().token, {})).message;
  const file = newFile();
  assert.is(await record(binding, file, run, options), "bad a sécret");
  assert.not.match(readFileSync(file, "utf8"), "sécret");
  assert.is(await replay<typeof binding>(file, run, options), "bad a HIDDEN");
});

test("a secret inside binary data goes, and the other bytes stay", async () => {
  const around = (word: string) =>
    Buffer.concat([Buffer.from([0, 0xff, 0xed, 0xb2, 0x80, 0xc3]), Buffer.from(`${word}💀`), Buffer.from([0x80])]);
  const file = newFile();
  await record({ get: () => around("sécret") }, file, (T) => T.get(), options);
  assert.equal(await replay<any>(file, (T) => T.get(), options), around("HIDDEN"));
});

test("a header is found by its name, and a replay may send another secret", async () => {
  const fetch = fakeFetch(() => new Response("ok", { headers: { "X-Token": "reply-token" } }));
  const redact = (text: string, { key }) => (/^(authorization|x-token)$/i.test(key) ? "HIDDEN" : text);
  const run = (token: string) => async (T: typeof fetch) => {
    await T.fetch("http://localhost/", { headers: [["Authorization", token]] });
    return (await T.fetch("http://localhost/", { headers: { Authorization: token } })).headers.get("x-token");
  };
  const file = newFile();
  await record(fetch, file, run("real-token"), { redact });
  assert.not.match(readFileSync(file, "utf8"), /real-token|reply-token/);
  assert.is(await replay<typeof fetch>(file, run("dummy"), { redact }), "HIDDEN");
});

test("a secret that arrives a byte at a time is still found", async () => {
  const net = fakeNet({ packetSize: 1 });
  net.peer(1, (peer) => peer.end("my sécret!"));
  const file = newFile();
  await record(net, file, (T) => text(T.connect(1)), options);
  assert.is(await replay<typeof net>(file, (T) => text(T.connect(1)), options), "my HIDDEN!");
});

test("a secret that is written in two parts is refused", async () => {
  const net = fakeNet();
  net.peer(1, () => {});
  const file = newFile();
  const run = (T: typeof net) => {
    const socket = T.connect(1);
    socket.write("séc");
    return buffer(socket.end("ret"));
  };
  await rejection(record(net, file, run, options), "RECORDING_SECRET_SPLIT");
  assert.not(existsSync(file));
});

test("a hook that forgets to return is an error", async () => {
  const recording = record({ get: () => "a" }, newFile(), (T) => T.get(), { redact: (() => {}) as never });
  assert.match((await rejection(recording)).message, "must return a string");
});

test.run();
