import assert from "node:assert/strict";
import { fakeClock } from "policybind/clock/mock";
import { fakeFetch } from "policybind/fetch/mock";
import { fakeFs } from "policybind/fs/mock";
import { fakeProcess } from "policybind/process/mock";
import { test } from "uvu";
import { mockState } from "../bindings/state/mock.js";
import { rateOf } from "../src/rates.js";

const url = "https://rates.example/today";

/** A whole system for one test, whose service gives `reply`. */
function system(reply: () => Response, env: Record<string, string> = { RATES_URL: url }) {
  return {
    ...fakeFs(),
    ...fakeClock(),
    ...fakeFetch({ [`GET ${url}`]: reply }),
    env: fakeProcess({ env }).env,
    known: mockState().known,
  };
}

test("downloads once, then answers from memory and from the file", async () => {
  const fake = system(() => Response.json({ EUR: 0.9, GBP: 0.8 }));
  assert.equal(await rateOf<typeof fake>("EUR", "/rates.json"), 0.9);
  assert.equal(await rateOf<typeof fake>("GBP", "/rates.json"), 0.8);
  fake.unlinkSync("/rates.json");
  assert.equal(await rateOf<typeof fake>("EUR", "/rates.json"), 0.9);
  assert.equal(fake.requests.length, 1);
});

test("downloads again when the file is an hour old", async () => {
  let rate = 1;
  const fake = system(() => Response.json({ EUR: rate, GBP: rate }));
  assert.equal(await rateOf<typeof fake>("EUR", "/rates.json"), 1);
  rate = 2;
  await fake.advance(3_600_000);
  assert.equal(await rateOf<typeof fake>("GBP", "/rates.json"), 2);
});

test("an unknown currency", async () => {
  const fake = system(() => Response.json({}));
  await assert.rejects(rateOf<typeof fake>("EUR", "/rates.json"), /no rate for EUR/);
  assert.equal(fake.known.size, 0);
});

test("the service is down, and nothing is saved", async () => {
  const fake = system(() => new Response("", { status: 503 }));
  await assert.rejects(rateOf<typeof fake>("EUR", "/rates.json"), /answered 503/);
  assert.equal(fake.existsSync("/rates.json"), false);
});

test("no service is configured", async () => {
  const fake = system(() => Response.json({ EUR: 0.9 }), {});
  await assert.rejects(rateOf<typeof fake>("EUR", "/rates.json"), /Set RATES_URL/);
  assert.equal(fake.requests.length, 0);
});

test.run();
