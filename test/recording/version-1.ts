// The code that fixtures/version-1.json was recorded from. Users keep such files, so neither may ever change: if the
// replay fails, it is the reader that is wrong.
import { once } from "node:events";
import { text } from "node:stream/consumers";

export class Point {
  constructor(public x: number) {}
}

export const window = new (class Window {})();
export const options = { classes: [Point], opaque: [window] };

export const data = () => [
  [undefined, null, true, 1.5, -0, NaN, 2n ** 70n, "é😀", Symbol.for("s"), Object.assign([], { 1: "hole" })],
  [
    { $: 1 },
    Object.assign(Object.create(null), { a: 1 }),
    new Point(1),
    new Date(0),
    /a/g,
    new Set([1]),
    new Map([[1, 2]]),
  ],
  [Buffer.from("text"), new Uint16Array([1, 65535]), Buffer.alloc(257, 255)],
  [new URL("http://localhost/a"), new URLSearchParams("a=1")],
];

export async function run(T: any) {
  const bytes = Buffer.alloc(4);
  const found = { stale: 1 };
  const form = new FormData();
  form.append("a", "b");
  const controller = new AbortController();
  const failure = (error) => [error.name, error.message, error.code];

  T.count = 2;
  const counter = new T.Counter(T.count);
  const state = [counter.add(3), "total" in counter, Object.keys(counter), delete counter.total];
  const filled = [T.read(bytes) === bytes, String(bytes), await new Promise((done) => T.find(found, done)), found];
  const echoed = T.echo(data());
  const others = [T.echo(window) === window, T.echo(form).get("a"), T.map((n) => (n > 1 ? new WeakSet() : n + 1))];
  const waiting = T.wait(controller.signal).catch(failure);
  controller.abort();
  const errors = [await waiting, await (async () => T.fail())().catch(failure), T.abortedSignal().reason];
  const response = await T.fetch(new Request("http://localhost/a", { headers: { a: "b" } }));
  const fetched = [response.status, response.headers.get("c"), await response.text()];

  const server = T.createServer((socket) => socket.pipe(socket)).listen(7);
  await once(server, "listening");
  const socket = T.connect(7);
  const traffic = [await text(socket.end("ping")), socket.remotePort, await once(T.start(), "done")];
  return { state, filled, echoed, others, errors, fetched, traffic };
}
