import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { fakeFetch } from "policybind/fetch/mock";
import { fakeNet } from "policybind/net/mock";
import { record, replay, type RecordingOptions } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { newFile, rejection, roundTrip } from "./support.js";

const sink = { send: (..._args: unknown[]) => "sent", setHeader: (_name: string, _value: unknown) => "set" };
const url = "http://site.test/";

/** Records with one secret, and replays with another. */
async function recorded<B extends object>(
  binding: B,
  run: (T: any, secret: string) => unknown,
  options?: RecordingOptions,
) {
  const file = newFile();
  const live = await record(binding, file, (T) => run(T, "s3cret"), options);
  assert.not.match(readFileSync(file, "utf8"), "s3cret");
  return { file, live, replayed: await replay<any>(file, (T) => run(T, "an0ther-one"), options) };
}

test("a credential header is hidden, however it is spelt and passed", async () => {
  const names = [
    "Authorization",
    "PROXY-AUTHORIZATION",
    "cookie",
    "X-Api-Key",
    "apikey",
    "x-goog-api-key",
    "X-Auth-Token",
  ];
  for (const name of names) {
    await recorded(sink, (T, secret) => {
      for (const headers of [
        { [name]: secret },
        new Headers({ [name]: secret }),
        [[name, secret]],
        ["a", "b", name, secret],
      ])
        T.send({ headers });
      T.send({ headers: new Map([[name, [secret, secret]]]) }, new Request(url, { headers: { [name]: secret } }));
      T.send({ [name]: `a=${secret}` }, ["-H", `${name}: a=${secret}`], `curl -H '${name}: a=${secret}' ${url}`);
      T.setHeader(name, secret);
    });
  }
});

test("a password in a URL is hidden, also in an error and a reply", async () => {
  const { live, replayed } = await recorded(
    { ...sink, fetch, where: () => "postgres://me:s3cret@db/x" },
    async (T, secret) => {
      const full = `http://me:${secret}@site.test/`;
      T.send(new URL(full), { auth: `me:${secret}` }, Buffer.from(`go to ${full}`), T.where());
      // Node refuses such a URL before it connects, and quotes it.
      await T.fetch(full).catch(() => {});
      return T.where();
    },
  );
  assert.equal([live, replayed], ["postgres://me:s3cret@db/x", "postgres://me:hidden@db/x"]);
});

test("a cookie that is received keeps its name and attributes, and can be sent back", async () => {
  const headers = [
    ["Set-Cookie", "id=s3cret; Path=/; Expires=Wed, 21 Oct 2099 07:28:00 GMT"],
    ["Set-Cookie", "old=; Max-Age=0"],
  ];
  const { fetch } = fakeFetch(() => new Response("", { headers: headers as [string, string][] }));
  const { replayed } = await recorded({ fetch }, async (T) => {
    const cookies = (await T.fetch(url)).headers.getSetCookie();
    await T.fetch(url, { headers: { Cookie: `${cookies[0].split(";")[0]}; theme=dark` } });
    return cookies;
  });
  assert.equal(replayed, ["id=hidden; Path=/; Expires=Wed, 21 Oct 2099 07:28:00 GMT", "old=; Max-Age=0"]);
});

test("they are hidden in HTTP over a socket, even if it arrives a byte at a time", async () => {
  const net = fakeNet({ packetSize: 1 });
  const reply = "HTTP/1.1 200 OK\r\nSet-Cookie: id=s3cret\r\nContent-Length: 13\r\n\r\nCookie: a=b\r\n";
  net.peer(80, async (peer) => (await peer.readUntil("\r\n\r\n"), peer.end(reply)));
  const { replayed } = await recorded(net, async (T, secret) => {
    const options = { createConnection: () => T.connect(80), headers: { Authorization: `Bearer ${secret}` } };
    const [response] = await once(request(options).end(), "response");
    return [response.headers["set-cookie"], await text(response)];
  });
  assert.equal(replayed, [["id=xxxxxx"], "Cookie: a=b\r\n"]);
});

test("data that only looks like a credential is kept, and compared", async () => {
  const data = [
    { cookie: "ginger", authorization: "granted" },
    "cookie: ginger\r\n",
    "http://a:80,b@c.test",
    "ssh://me@host",
  ];
  assert.equal((await roundTrip({ get: () => data }, (T) => T.get())).result, data);
  const { file } = await roundTrip(sink, (T) => T.send({ cookie: "ginger" }));
  await rejection(
    replay<any>(file, (T) => T.send({ cookie: "oat" })),
    "REPLAY_DIVERGED",
  );
});

test("another scheme, or a missing header, is a difference", async () => {
  const { file } = await recorded(sink, (T, secret) => T.send({ headers: { authorization: `Bearer ${secret}` } }));
  for (const headers of [{}, { authorization: "Basic s3cret" }]) {
    const { message } = await rejection(
      replay<any>(file, (T) => T.send({ headers })),
      "REPLAY_DIVERGED",
    );
    assert.not.match(message, "s3cret");
  }
});

test("a file that holds credentials, as older ones do, replays and still compares them", async () => {
  const run = (token: string) => (T: any) => T.send({ headers: { Authorization: token } }, `ftp://me:${token}@host`);
  const { file, text } = await roundTrip(sink, run("s3cret"), { hideCredentials: false });
  assert.match(text, '{"Authorization":"s3cret"}},"ftp://me:s3cret@host"');
  // A hook that looks for the name in lower case did not find it then.
  const redact = (text: string, { key }) => (key === "authorization" ? "gone" : text);
  for (const options of [{}, { redact }]) assert.is(await replay(file, run("s3cret"), options), "sent");
  const { message } = await rejection(replay(file, run("other")), "REPLAY_DIVERGED");
  assert.match(message, "First difference at a credential");
  assert.not.match(message, "s3cret");
});

test("a hook finds a header by its name as it is spelt, and in lower case", async () => {
  for (const name of ["X-Session", "x-session"]) {
    const redact = (text: string, { key }) => (key === name ? "gone" : text);
    await recorded(sink, (T, secret) => T.send({ "X-Session": secret }), { redact });
  }
});

test("a credential that is written in two parts is refused", async () => {
  const net = fakeNet();
  net.peer(1, () => {});
  const run = (T: typeof net) => {
    const socket = T.connect(1);
    return new Promise((sent) => socket.write("Authorization: Bearer s3", () => socket.end("cret\r\n", () => sent(0))));
  };
  assert.match((await rejection(record(net, newFile(), run), "RECORDING_SECRET_SPLIT")).message, "hideCredentials");
});

test.run();
