import assert from "node:assert/strict";
import { once } from "node:events";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { SharedCounter } from "./counter.js";

if (isMainThread) {
  const memory = new SharedArrayBuffer(8);
  const workers = Array.from({ length: 4 }, () => new Worker(new URL(import.meta.url), { workerData: memory }));
  await Promise.all(workers.map((worker) => once(worker, "exit")));
  const total = new SharedCounter(memory).update((value) => value);
  assert.equal(total, 200_000);
  console.log(`Four threads counted to ${total}.`);
} else {
  const counter = new SharedCounter(workerData);
  for (let count = 0; count < 50_000; count++) counter.update((value) => value + 1);
  counter.close();
}
